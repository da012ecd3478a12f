"""Child processes that die with their parent, free ports, and waiting on a condition."""

import contextlib
import secrets
import socket
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Self, TypeVar

T = TypeVar("T")

_claims: list[socket.socket] = []


def free_port() -> int:
    """A loopback TCP port that is free now, and that no running test process has been given.

    It is below the ephemeral range, so that no outgoing connection takes it while its server
    is starting or down. The UDP port of the same number is held, as a claim that others can see.
    """
    while True:
        port = 10_000 + secrets.randbelow(22_000)
        claim = socket.socket(type=socket.SOCK_DGRAM)
        with contextlib.suppress(OSError), socket.socket() as probe:
            claim.bind(("127.0.0.1", port))
            probe.bind(("127.0.0.1", port))
            _claims.append(claim)
            return port
        claim.close()


def wait_for(condition: Callable[[], T | None], what: str, timeout: float = 120) -> T:
    """Return the first true result of `condition`."""
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {timeout:g} s for {what}")
        time.sleep(0.1)
    return result


class Child:
    """A process that writes to a log file and cannot outlive this one, even after kill -9."""

    def __init__(
        self, command: Sequence[str | Path], log: Path, env: Mapping[str, str] | None = None
    ) -> None:
        self.log = log
        with log.open("ab") as output:
            self.process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, env=env
            )
        # The kernel closes the pipe when we die, however we die, and that wakes the guard.
        self._guard = subprocess.Popen(
            ["sh", "-c", f"read _; kill -9 {self.process.pid}"],
            stdin=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()

    @property
    def running(self) -> bool:
        return self.process.poll() is None

    def output(self) -> str:
        return self.log.read_text(errors="replace")

    def check_running(self) -> None:
        if not self.running:
            raise RuntimeError(f"exit status {self.process.returncode}:\n{self.output()[-4000:]}")

    def stop(self, timeout: float = 90) -> int:
        """SIGTERM, and wait for the exit status."""
        self.process.terminate()
        try:
            return self.process.wait(timeout)
        finally:
            self.kill()

    def kill(self) -> None:
        self.process.kill()
        self._guard.kill()
        self._guard.communicate()
        self.process.wait()
