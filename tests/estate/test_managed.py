"""A real broker that refuses topic settings, as a managed cluster does."""

import subprocess
from pathlib import Path

import pytest

from tests.fix.decoder import java_classpath
from tests.kafka.app import App, logged
from tests.kafka.messages import now, quote
from tests.support.cluster import JARS

pytestmark = pytest.mark.estate


def test_the_service_runs_without_the_changelogs_tuning(start_cluster, app_id, tmp_path):
    source = Path(__file__).with_name("java") / "ServerlessPolicy.java"
    subprocess.run(["javac", "-cp", java_classpath(*JARS), "-d", tmp_path, source], check=True)
    policy = {"create.topic.policy.class.name": "ServerlessPolicy"}
    with App(start_cluster(settings=policy, plugins=tmp_path), app_id, tmp_path) as app:
        app.create_raw(1)
        process = app.start()
        app.send(quote(now(), "Q1", 3600))
        assert app.wait_for_events(1)[0]["quote_id"] == "Q1"
    (entry,) = logged(process, "created a topic without the settings that the cluster refuses")
    assert entry["topic"] == app.names.changelog
    assert {setting.partition("=")[0] for setting in entry["left_out"]} == {
        *("segment.ms", "segment.bytes", "min.cleanable.dirty.ratio", "delete.retention.ms")
    }
