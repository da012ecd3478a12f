import subprocess
import sys

PROGRAM = """
import ctypes, time
from streams.cli.jobs.watchdog import exit_if_frozen
with exit_if_frozen(3):
    time.sleep(4)
    print("a wait is no freeze", flush=True)
    ctypes.PyDLL(None).sleep(100)  # a C call that keeps the interpreter's lock
"""


def test_a_frozen_process_says_where_and_exits():
    done = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (1, "a wait is no freeze\n")
    assert "line 7 in <module>" in done.stderr
