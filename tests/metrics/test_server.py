"""The probes and the HTTP server."""

from http.client import HTTPConnection

import pytest

from streams.errors import UserError
from streams.metrics import collector
from streams.metrics.declarations import Metric
from streams.metrics.health import STUCK_AFTER_SECONDS, Health
from streams.metrics.recorder import Metrics
from streams.metrics.server import serve
from tests.support.product import http_get


class Process:
    def __init__(self) -> None:
        self.now = 0.0
        self.metrics = Metrics("fx", version="1", compiled=False)
        self.metrics.health = Health(lambda: self.now)
        self.worker = self.metrics.worker()
        self.port = 0

    def probes(self) -> tuple[int, int]:
        return http_get(self.port, "/healthz")[0], http_get(self.port, "/readyz")[0]


@pytest.fixture
def process():
    process = Process()
    with serve(process.metrics, "127.0.0.1", 0) as process.port:
        process.metrics.health.serving = True
        yield process


def test_a_process_with_no_partitions_is_ready(process):
    assert process.probes() == (200, 200)


def test_a_process_that_is_starting_or_stopping_is_only_alive(process):
    process.metrics.health.serving = False
    assert process.probes() == (200, 503)


def test_one_stuck_loop_fails_both_probes(process):
    process.metrics.sequencer()
    process.now += STUCK_AFTER_SECONDS + 1
    process.worker.beat()
    assert process.probes() == (503, 503)
    assert "sequencer" in http_get(process.port, "/healthz")[1]


def test_a_restore_is_alive_for_as_long_as_it_advances(process):
    process.worker.partitions(running=0, restoring=1, remaining=10**9)
    for _ in range(3):
        process.now += STUCK_AFTER_SECONDS
        process.worker.restored(1000)
        assert process.probes() == (200, 503)
    process.now += STUCK_AFTER_SECONDS + 1
    process.worker.restored(0)
    assert process.probes() == (503, 503)


def scraped_stale_hits(process) -> list[str]:
    connection = HTTPConnection("127.0.0.1", process.port)
    connection.request("GET", "/metrics", headers={"X-Prometheus-Scrape-Timeout-Seconds": "10"})
    lines = connection.getresponse().read().decode().splitlines()
    connection.close()
    return [line.split()[-1] for line in lines if line.startswith("quote_streams_stale_hits")]


def test_only_prometheus_sees_a_new_series_at_zero_and_only_once(process):
    process.metrics.series.add(Metric.STALE_HITS, 3, "A")
    assert 'dealer="A"} 3.0' in http_get(process.port, "/metrics")[1]
    assert scraped_stale_hits(process) == ["0.0"]
    process.metrics.series.add(Metric.STALE_HITS, 1, "B")
    assert scraped_stale_hits(process) == ["3.0", "0.0"]
    assert scraped_stale_hits(process) == ["3.0", "1.0"]


def test_a_prometheus_that_comes_late_sees_no_false_reset(process, monkeypatch):
    monkeypatch.setattr(collector, "YOUNG_SECONDS", 0)
    process.metrics.series.add(Metric.STALE_HITS, 3, "A")
    assert scraped_stale_hits(process) == ["3.0"]


def test_an_unknown_path(process):
    assert http_get(process.port, "/")[0] == 404


def test_a_port_that_is_taken(process):
    with pytest.raises(UserError, match="--metrics-port"):
        serve(process.metrics, "127.0.0.1", process.port).__enter__()
