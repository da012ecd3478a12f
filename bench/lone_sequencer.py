"""`quote-streams run` with a worker that does nothing but give the sequencer its role."""

import sys
import time
from unittest.mock import patch

from streams.cli import main
from streams.kafka.context import Context


class IdleWorker:
    def __init__(self, context: Context, *_: object) -> None:
        self._context = context

    def run(self) -> None:
        self._context.sequencer_role.held = True
        while not self._context.stop.wait(0.2):
            self._context.sequencer_role.confirmed = time.monotonic()


if __name__ == "__main__":
    sys.argv[1:] = ["run"]
    with patch("streams.kafka.service.Worker", IdleWorker):
        main()
