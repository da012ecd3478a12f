"""An application under traffic, with the means to hurt it and to see it recover."""

import signal
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

from streams.avro.reader import RecordReader
from streams.simulator.shipping import Shipping
from tests.faults.rigged import Sabotage, Step
from tests.faults.traffic import IN_STEP, SETTINGS, Traffic
from tests.kafka.app import App, logged
from tests.support.processes import Child

PARTITIONS = 3


class Stage:
    def __init__(self, app: App, traffic: Traffic, sabotage: Sabotage) -> None:
        self.app = app
        self.traffic = traffic
        self.controls = app.folder / f"{app.names.app_id}-controls"
        self.controls.mkdir()
        self._program = [sys.executable, "-m", "tests.faults.rigged", self.controls, sabotage]
        self._reader = RecordReader(app.blueprint().schemas())
        self._seen = traffic.seen
        self._closed = threading.Event()
        self._pool = ThreadPoolExecutor(1)
        self._watching = self._pool.submit(self._watch_quotes)

    def start(self, instance_id: str | None = None) -> Child:
        return self.app.start(instance_id, self._program)

    def start_working(self, count: int) -> list[Child]:
        """Start processes, and wait until each has a partition and output flows."""
        processes = [self.start() for _ in range(count)]
        self.wait_until_running(processes)
        self.wait_for_output()
        return processes

    def wait_until_running(self, processes: list[Child]) -> None:
        self.app.wait_for(lambda: all(logged(p, "running") for p in processes), "partitions")

    def strike(self, step: Step, blow: signal.Signals) -> Child:
        """Signal the next process to reach `step`, and return it."""
        struck, armed = self.controls / "struck", self.controls / "armed"
        struck.unlink(missing_ok=True)
        armed.write_text(blow.name)
        armed.rename(self.controls / step)
        self.app.wait_for(struck.exists, f"a process to reach {step}")
        pid = int(struck.read_text())
        return next(child for child in reversed(self.app.processes) if child.process.pid == pid)

    def wait_for_output(self, since: float | None = None) -> float:
        """Until a committed reader has every Quote up to a few sent from now on.

        Returns the longest that one sent after `since` took to reach that reader.
        """
        wanted = len(self.traffic.quotes) + 15

        def arrived() -> bool:
            for thread in (self._watching, self.traffic.flowing):
                assert not thread.done(), thread.exception()
            quotes = self.traffic.quotes[:wanted]
            return len(quotes) == wanted and all(place in self._seen for _, place in quotes)

        self.app.wait_for(arrived, "output to flow")
        quotes = self.traffic.quotes[:wanted]
        return max((self._seen[at] - sent for sent, at in quotes if sent > (since or 0)), default=0)

    def close(self) -> None:
        self._closed.set()
        self._pool.shutdown()

    def _watch_quotes(self) -> None:
        topic = self.app.names.decoded("Quote")
        while not self.app.broker.admin.list_topics(timeout=60).topics.get(topic):
            if self._closed.wait(0.5):
                return
        with closing(self.app.consumer((topic, n) for n in range(PARTITIONS))) as consumer:
            while not self._closed.is_set():
                for record in consumer.consume(1000, 0.05):
                    if record.error() is None:
                        source = self._reader.read(record.value())[1]["source"]
                        place = (source["partition"], source["offset"])
                        self._seen.setdefault(place, time.monotonic())


@contextmanager
def under_traffic(
    app: App, seed: int = 1, sabotage: Sabotage = Sabotage.NONE, shipping: Shipping = IN_STEP
) -> Iterator[Stage]:
    app.configure(**SETTINGS)
    app.create_raw(PARTITIONS)
    with Traffic(app, seed, shipping) as traffic, closing(Stage(app, traffic, sabotage)) as stage:
        yield stage


def wake(process: Child) -> None:
    process.process.send_signal(signal.SIGCONT)
