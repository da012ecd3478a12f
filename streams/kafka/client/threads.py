"""Work in a thread that, unlike an executor's, cannot keep the process from exiting."""

import threading
from collections.abc import Callable
from concurrent.futures import Future


def spawn(name: str, work: Callable[[], None]) -> Future[None]:
    ended: Future[None] = Future()

    def run() -> None:
        try:
            work()
        except BaseException as failure:  # noqa: BLE001 - the future's reader raises it again
            ended.set_exception(failure)
        else:
            ended.set_result(None)

    threading.Thread(target=run, name=name, daemon=True).start()
    return ended
