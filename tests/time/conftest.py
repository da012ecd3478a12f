from tests.replay.conftest import app, either_app, keyed, own_logging

__all__ = ["app", "either_app", "keyed", "own_logging"]
