"""A broker must never be left behind by a test run that was killed."""

import contextlib
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.processes import wait_for
from tests.support.tools import ROOT

PARENT = """
import pathlib, sys, time
from tests.support.processes import Child
child = Child(["sleep", "300"], pathlib.Path(sys.argv[1]))
print(child.process.pid, flush=True)
time.sleep(300)
"""


def has_ended(pid: int) -> bool:
    with contextlib.suppress(FileNotFoundError, ProcessLookupError):
        return Path(f"/proc/{pid}/stat").read_text().split()[2] == "Z"
    return True


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_child_dies_with_its_parent(tmp_path):
    command = [sys.executable, "-c", PARENT, tmp_path / "log"]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as parent:
        child = int(parent.stdout.readline())
        was_running = not has_ended(child)
        parent.kill()
    assert was_running
    wait_for(lambda: has_ended(child), "the child to end")
