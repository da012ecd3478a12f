"""A real Prometheus scrapes two processes under simulated traffic on a real broker."""

import json
import math
import re
import time
from collections import Counter
from contextlib import ExitStack
from urllib.parse import urlencode

import pytest
import yaml
from confluent_kafka import Producer

from streams.avro.reader import RecordReader
from streams.metrics.declarations import Metric, MetricKind
from streams.metrics.recorder import Metrics
from streams.metrics.server import serve
from streams.records.declared import EVENT
from tests.deploy.dashboards import interpolate, queries
from tests.kafka import messages
from tests.kafka.messages import SECOND
from tests.support.processes import Child, free_port, wait_for
from tests.support.product import (
    RunningService,
    committed_values,
    http_get,
    quote_streams,
    send,
    variables,
)
from tests.support.tools import ROOT, require_tool

APP_ID = "watched"
RAW_TOPIC = "watched-raw"


class Prometheus(Child):
    def __init__(self, folder, targets) -> None:
        self.port = free_port()
        config = {
            "global": {"scrape_interval": "1s", "evaluation_interval": "1s"},
            "rule_files": [str(ROOT / "deploy/prometheus/alerts.yml")],
            "scrape_configs": [{"job_name": "qs", "static_configs": [{"targets": targets}]}],
        }
        (folder / "prometheus.yml").write_text(yaml.safe_dump(config))
        command = [
            require_tool("prometheus"),
            f"--config.file={folder}/prometheus.yml",
            f"--storage.tsdb.path={folder}/data",
            f"--web.listen-address=127.0.0.1:{self.port}",
        ]
        super().__init__(command, folder / "prometheus.log")

    def query(self, expression: str) -> list[tuple[dict[str, str], float]]:
        """The series that have a number."""
        status, body = http_get(self.port, "/api/v1/query?" + urlencode({"query": expression}))
        assert status == 200, body
        results = json.loads(body)["data"]["result"]
        series = [(result["metric"], float(result["value"][1])) for result in results]
        return [(labels, value) for labels, value in series if math.isfinite(value)]

    def wait_for(self, expression: str) -> None:
        wait_for(lambda: self.query(expression), expression)


def odd_traffic() -> list[tuple[str, bytes]]:
    """One of each thing that simulated traffic may lack. Their checksums give warnings."""
    quote = "8=FIX.4.4|35=S|49=ODD|56=US|117=Q{0}|55=S{0}|132=1|133=2|10=000|".format
    odd = [
        "not FIX",
        "8=FIX.4.4|35=0|49=ODD|56=US|10=000|",
        quote(1),
        quote(1),
        "8=FIX.4.4|35=Z|49=ODD|56=US|298=4|10=000|",
        "8=FIX.4.4|35=AJ|49=US|56=ODD|693=R1|694=1|117=Q1|10=000|",
        "8=FIX.4.4|35=AJ|49=US|56=ODD|693=R2|694=1|117=UNKNOWN|10=000|",
        *map(quote, range(2, 200)),
    ]
    return [("odd", message.encode()) for message in odd]


def send_out_of_step(servers: str) -> None:
    """A fast producer, a missing timestamp, a hit that comes after its expiry, and a lone fill."""
    with Producer({"bootstrap.servers": servers}) as producer:

        def write(data: bytes, timestamp: int = 0) -> None:
            producer.produce(RAW_TOPIC, data, partition=0, timestamp=timestamp)
            producer.flush(60)

        began = messages.now()
        write(messages.quote(began, "Q", 0.2, "SLOW>US"), -1)
        write(messages.fix(began, "SLOW>US", "8", "11=LONE|17=E|150=F|32=1|31=1"))
        while (now := messages.now()) < began + 4 * SECOND:
            write(messages.quote(now, "F", 60, "FAST>US"), now // 1000 + 10_000)
            write(messages.fix(now, "SLOW>US", "0"))
            time.sleep(0.1)
        write(messages.hit(began, "Q", "US>SLOW"))
        write(messages.quote(began, "OLD", 60, "FAST>US"), now // 1000 + 10_000)


@pytest.fixture(scope="module")
def prometheus(broker, tmp_path_factory):
    folder = tmp_path_factory.mktemp("watched")
    broker.create_topic(RAW_TOPIC, partitions=2)
    env = variables(
        bootstrap_servers=broker.bootstrap_servers,
        app_id=APP_ID,
        input_topic=RAW_TOPIC,
        unsolicited_timeout="3s",
        grace="2s",
        max_grace="5s",
        limits__live_per_link=150,
    )
    first, second = free_port(), free_port()
    with ExitStack() as stack:
        targets = [f"127.0.0.1:{port}" for port in (first, second)]
        prometheus = stack.enter_context(Prometheus(folder, targets))
        stack.enter_context(RunningService(folder / "1", env, port=first)).wait_until_ready()
        wait_for(lambda: http_get(prometheus.port, "/-/ready")[0] == 200, "Prometheus")
        prometheus.wait_for("quote_streams_sequencer_active == 1")

        send(broker.bootstrap_servers, RAW_TOPIC, odd_traffic())
        send_out_of_step(broker.bootstrap_servers)
        live = ("simulate", "--live", "--rate", "300", "--count", "4500")
        simulation = quote_streams(*live, env=env)
        assert simulation.returncode == 0, simulation.stderr

        stack.enter_context(RunningService(folder / "2", env, port=second))
        prometheus.wait_for('count(quote_streams_partitions{state="running"} == 1) == 2')
        yield prometheus


def test_every_dashboard_query_returns_data(prometheus):
    empty = [name for name, query in queries() if not prometheus.query(interpolate(query, APP_ID))]
    assert empty == []


def test_the_variables_narrow_the_queries(prometheus):
    (labels, _), *_ = prometheus.query('quote_streams_events_total{type="TRADED"}')
    for name, query in queries():
        narrowed = prometheus.query(interpolate(query, APP_ID, labels["dealer"]))
        assert {series.get("dealer") for series, _ in narrowed} <= {labels["dealer"], None}, name
        assert not any(value for _, value in prometheus.query(interpolate(query, "other"))), name


def test_the_ratios_are_shares(prometheus):
    ratios = [query for name, query in queries() if re.search(r"desk: \w+ (rate|ratio)", name)]
    shares = [
        share for query in ratios for _, share in prometheus.query(interpolate(query, APP_ID))
    ]
    assert 0 <= min(shares) < max(shares) <= 1.25  # Prometheus extrapolates each side on its own


def test_the_counts_match_the_events_on_the_topic(prometheus, broker):
    reader = RecordReader([EVENT.schema(1)])

    def agree() -> bool:
        values = committed_values(broker.bootstrap_servers, f"{APP_ID}.lifecycle")
        events = [reader.read(value)[1] for value in values]
        assert len(events) > 3000
        published = Counter((event["type"], event["reason"], event["dealer"]) for event in events)
        series = prometheus.query("sum by (type, reason, dealer) (quote_streams_events_total)")
        counted = {(it["type"], it.get("reason"), it.get("dealer")): n for it, n in series}
        ((_, holds),) = prometheus.query("sum(quote_streams_hold_time_seconds_count)")
        return counted == published and holds == sum(e["hold_time_us"] is not None for e in events)

    wait_for(agree, "the counts to match, between two expiries")


def test_a_dealers_first_trade_is_on_the_dashboard(tmp_path):
    metrics = Metrics("fx", version="1", compiled=False)
    (trades,) = (query for name, query in queries() if name.startswith("desk: Trades"))
    with serve(metrics, "127.0.0.1", 0) as port, Prometheus(tmp_path, [f"127.0.0.1:{port}"]) as own:
        wait_for(lambda: http_get(own.port, "/-/ready")[0] == 200, "Prometheus")
        own.wait_for("quote_streams_build_info")
        metrics.series.add(Metric.EVENTS, 1, "TRADED", "", "NEW")
        own.wait_for("count_over_time(quote_streams_events_total[1h]) > 5")
        assert own.query(interpolate(trades, "fx")) == [({}, 1)]


# A scrape sees these above zero only by luck, or after a fault.
USUALLY_ZERO = {Metric.LAG_RECORDS, Metric.LAG_SECONDS, Metric.RESTORE_REMAINING, Metric.ABORTS}


def test_every_metric_is_fed(prometheus):
    for metric in Metric:
        name = metric.value.name + ("_count" if metric.value.kind is MetricKind.HISTOGRAM else "")
        comparison = ">=" if metric in USUALLY_ZERO else ">"
        prometheus.wait_for(f"abs(max_over_time({name}[1h])) {comparison} 0")


def test_only_the_alerts_for_the_odd_traffic_fire(prometheus):
    prometheus.wait_for('count(ALERTS{alertstate="firing"}) > 1')
    firing = {labels["alertname"] for labels, _ in prometheus.query('ALERTS{alertstate="firing"}')}
    assert firing == {"QuoteStreamsDeadLetters", "QuoteStreamsEvicting"}
