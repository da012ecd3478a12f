"""Ends a process in which Python itself has stopped.

librdkafka can deadlock when a broker leaves the cluster, and some calls into it hold the
interpreter's lock. No thread runs then, nor any signal handler, so only C code can end the process.
"""

import faulthandler
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final

FROZEN_SECONDS: Final = 120  # far longer than the restore of any one partition holds the lock


@contextmanager
def exit_if_frozen(seconds: float = FROZEN_SECONDS) -> Iterator[None]:
    """With status 1, after writing every thread's stack to standard error."""
    done = threading.Event()

    def keep_putting_off() -> None:
        while not done.is_set():
            faulthandler.dump_traceback_later(seconds, exit=True, file=2)
            done.wait(seconds / 10)
        faulthandler.cancel_dump_traceback_later()

    thread = threading.Thread(target=keep_putting_off, name="watchdog", daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
