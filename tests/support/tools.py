"""Finding the outside tools that some tests need."""

import os
import shutil
from pathlib import Path
from typing import NoReturn

import pytest

ROOT = Path(__file__).resolve().parents[2]
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "quote-streams"


class Unavailable(Exception):
    """Something that a test needs is not on this machine."""


def skip_or_fail(reason: str) -> NoReturn:
    """A developer may lack a tool. CI may not, or it would pass without testing."""
    if os.environ.get("CI", "").lower() == "true":
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


def find_tool(name: str) -> str | None:
    """Look where `.ci/run` installs tools, then on PATH."""
    return shutil.which(name, path=CACHE / "bin") or shutil.which(name)


def require_tool(name: str) -> str:
    return find_tool(name) or skip_or_fail(f"{name} is not installed: .ci/tools installs it")
