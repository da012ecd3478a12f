"""Logs, as a process writes them."""

import json
import os
import pty
import subprocess
import sys

from tests.support.product import variables

SCRIPT = r"""
import logging, structlog
from streams.metrics.logs import configure_logging
from streams.settings import load_settings

configure_logging(load_settings().redact)
structlog.get_logger().info("seen \x1b[2J", count=3, nested={"causes": ['pa"ss']})
logging.getLogger("librdkafka").error("refused %s", 'pa"ss')
"""


def log_to(stderr):
    env = os.environ | variables(kafka__sasl_password='pa"ss')
    return subprocess.run([sys.executable, "-c", SCRIPT], env=env, stderr=stderr, check=True).stderr


def test_json_lines_without_secrets_off_a_terminal():
    ours, theirs = map(json.loads, log_to(subprocess.PIPE).splitlines())
    assert (ours["level"], ours["count"], ours["nested"]) == ("info", 3, {"causes": ["[hidden]"]})
    assert (theirs["logger"], theirs["event"]) == ("librdkafka", "refused [hidden]")
    assert ours["timestamp"].endswith("Z")


def test_text_cannot_drive_a_terminal():
    screen, terminal = pty.openpty()
    log_to(terminal)
    shown = os.read(screen, 4096).decode()
    os.close(screen)
    os.close(terminal)
    assert "seen \ufffd[2J" in shown
    assert not shown.startswith("{")
