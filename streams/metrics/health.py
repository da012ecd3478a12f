"""Liveness and readiness, as the loops report them."""

import time
from collections.abc import Callable

STUCK_AFTER_SECONDS = 120


class Health:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._beats: dict[str, float] = {}
        self.serving = False  # from the end of the start-up checks until a stop is asked for
        self.restoring = False

    def beat(self, loop: str) -> None:
        self._beats[loop] = self._clock()

    def why_not_live(self) -> str | None:
        now = self._clock()
        for loop, beat in self._beats.copy().items():
            if now - beat > STUCK_AFTER_SECONDS:
                return f"the {loop} loop has not turned for {now - beat:.0f} s"
        return None

    def why_not_ready(self) -> str | None:
        """Owning no partition is no reason: a spare pod would block a rolling update for ever."""
        if not self.serving:
            return "starting or stopping"
        if self.restoring:
            return "restoring state"
        return self.why_not_live()
