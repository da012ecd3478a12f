"""Fixtures for every test folder."""

import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack

import pytest

from tests.support.broker import Broker
from tests.support.cluster import Cluster
from tests.support.container import any_broker
from tests.support.tools import Unavailable, skip_or_fail


@pytest.fixture(scope="session")
def broker() -> Iterator[Broker]:
    """Real Apache Kafka, shared by the whole run: name topics and groups after `app_id`."""
    try:
        shared = any_broker()
    except Unavailable as error:
        skip_or_fail(f"no Kafka broker: no Docker engine answers, and {error}")
    with shared:
        yield shared


@pytest.fixture
def start_cluster() -> Iterator[Callable[..., Cluster]]:
    """Start a private `Cluster`, with its arguments. It is removed when the test ends."""
    with ExitStack() as clusters:

        def start(*args, **options) -> Cluster:
            try:
                return clusters.enter_context(Cluster(*args, **options))
            except Unavailable as error:
                skip_or_fail(f"no private Kafka cluster: {error}")

        yield start


@pytest.fixture
def app_id() -> str:
    """An application id that no other test uses."""
    return f"test-{uuid.uuid4().hex[:8]}"
