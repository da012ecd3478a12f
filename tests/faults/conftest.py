from tests.kafka.conftest import app, either_app, keyed

__all__ = ["app", "either_app", "keyed"]
