"""A large state is built in slices, so that the worker's other partitions keep running."""

import gc

import pytest

from streams.fix.framing.frames import Frame
from streams.fix.source import Source
from streams.lifecycle.state.subjects import Quote
from streams.pipeline import Pipeline
from streams.settings import Settings
from streams.settings.build import build_blueprint
from tests.kafka.messages import NOON, quote

QUOTES = 3500


@pytest.fixture(scope="module")
def stored():
    blueprint = build_blueprint(Settings())
    pipeline = Pipeline(blueprint)
    for number in range(QUOTES):
        message = quote(NOON, f"Q{number}", 60)
        assert pipeline.process(Frame(message, message), Source("raw", 0, number), NOON, NOON)
    return blueprint, pipeline.changes()


def unbuilt(blueprint, changes) -> Pipeline:
    pipeline = Pipeline(blueprint)
    for key, value in changes:
        pipeline.load(key, value)
    return pipeline


def test_no_slice_builds_it_all(stored):
    pipeline, slices = unbuilt(*stored), 1
    while not pipeline.build():
        slices += 1
    assert slices > QUOTES // 1000
    assert pipeline.sizes().live_quotes == QUOTES


def test_a_state_that_is_dropped_half_built_is_freed(stored):
    def quotes() -> int:
        return sum(isinstance(one, Quote) for one in gc.get_objects())

    gc.collect()
    pipeline, before = unbuilt(*stored), quotes()
    assert not pipeline.build() and quotes() > before
    while not pipeline.tear_down():
        pass
    assert quotes() == before
