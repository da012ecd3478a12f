"""Run the command as a user does."""

import fcntl
import os
import pty
import struct
import subprocess
import sys
import termios
from contextlib import suppress

COMMAND = [sys.executable, "-m", "streams"]


def run(*arguments: object, stdin: bytes = b"", status: int = 0) -> tuple[str, str]:
    """Standard output and standard error."""
    done = subprocess.run([*COMMAND, *map(str, arguments)], input=stdin, capture_output=True)
    assert done.returncode == status, done.stderr.decode()
    assert b"Traceback" not in done.stderr
    return done.stdout.decode(), done.stderr.decode()


def run_on_terminal(*arguments: object, columns: int, stdout: object = None) -> str:
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
    environment = {**os.environ, "NO_COLOR": "1", "TERM": "xterm"}
    command = [*COMMAND, *map(str, arguments)]
    shown = b""
    with subprocess.Popen(command, stdout=stdout or theirs, stderr=theirs, env=environment) as job:
        os.close(theirs)
        with suppress(OSError):  # how Linux reports that the other end has closed
            while chunk := os.read(ours, 1 << 16):
                shown += chunk
    os.close(ours)
    assert job.returncode == 0, shown.decode()
    return shown.decode().replace("\r\n", "\n")
