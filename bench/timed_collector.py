"""`quote-streams run`, which also prints how long each garbage collection stops it."""

import gc
import os
import sys
import time

from streams.cli import main

LABEL = "collector-pause"


class Stopwatch:
    def __init__(self) -> None:
        self._began = 0.0

    def __call__(self, phase: str, _: dict) -> None:
        if phase == "start":
            self._began = time.perf_counter()
        else:
            os.write(1, f"{LABEL} {time.perf_counter() - self._began:.6f}\n".encode())


if __name__ == "__main__":
    sys.argv[1:] = ["run"]
    gc.callbacks.append(Stopwatch())
    try:
        main()
    finally:
        gc.callbacks.clear()  # the interpreter collects once more as it exits
