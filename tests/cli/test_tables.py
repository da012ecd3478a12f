"""`tables`. Flink and ClickHouse run what it prints in tests/estate."""

import pytest

from tests.support.product import quote_streams, variables


@pytest.mark.parametrize(
    ("engine", "settings", "columns"),
    [
        ("flink", {"plain_avro": True}, ["`time` BIGINT NOT NULL,", "`price` DECIMAL(38, 18),"]),
        ("clickhouse", {"registry__url": "http://r"}, ["`time` DateTime64(6, 'UTC'),"]),
    ],
)
def test_every_field_of_the_latest_records_has_a_type(engine, settings, columns):
    result = quote_streams("tables", engine, env=variables(record_version=2, **settings))
    assert result.returncode == 0, result.stderr
    for part in ("`quotes_lifecycle`", "`quotes_outcomes`", "`quotes_trades`", *columns):
        assert part in result.stdout


@pytest.mark.parametrize(
    ("engine", "settings", "remedy"),
    [
        ("flink", {}, "plain_avro = true"),
        ("clickhouse", {"plain_avro": True}, "a registry.url"),
        ("flink", {"plain_avro": True, "registry__url": "http://r"}, "set only one"),
    ],
)
def test_a_format_that_the_engine_cannot_read_is_refused(engine, settings, remedy):
    result = quote_streams("tables", engine, env=variables(**settings))
    assert (result.returncode, result.stdout) == (1, "") and remedy in result.stderr
