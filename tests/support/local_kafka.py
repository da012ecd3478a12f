"""`make kafka`: a real broker with a raw topic, until it is stopped."""

import argparse
import contextlib
import signal
import sys

from tests.support.container import any_broker
from tests.support.tools import Unavailable


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=9092)
    port = parser.parse_args().port
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    print("Starting Kafka. The first start downloads it.", flush=True)
    try:
        with contextlib.suppress(KeyboardInterrupt), any_broker(port) as broker:
            broker.create_topic("fix.raw", partitions=6)
            print(f"Kafka is ready on {broker.bootstrap_servers}, with the topic fix.raw.")
            print("Ctrl-C stops it and deletes its data.", flush=True)
            signal.pause()
    except (Unavailable, OSError) as error:
        sys.exit(f"Cannot start Kafka on 127.0.0.1:{port}: {error}")


if __name__ == "__main__":
    main()
