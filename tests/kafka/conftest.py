from collections.abc import Iterator

import pytest

from tests.kafka.app import App


@pytest.fixture
def app(broker, app_id, tmp_path) -> Iterator[App]:
    with App(broker, app_id, tmp_path) as application:
        yield application


@pytest.fixture(params=[False, True], ids=["sequencer", "keyed"])
def keyed(request) -> bool:
    return request.param


@pytest.fixture
def either_app(app, keyed) -> App:
    """The test runs twice: through the sequencer, and with `keyed_by_link`."""
    app.configure(keyed_by_link=keyed)
    return app
