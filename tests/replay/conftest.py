import logging

import pytest
import structlog

from tests.kafka.conftest import app, either_app, keyed

__all__ = ["app", "either_app", "keyed"]


@pytest.fixture(autouse=True)
def own_logging(monkeypatch):
    """A command that runs in this process points the logs at its own standard error."""
    monkeypatch.setattr(logging.root, "handlers", [])
    monkeypatch.setattr(logging.root, "level", logging.root.level)
    yield
    structlog.reset_defaults()
