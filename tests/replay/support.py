"""Traffic for a raw topic, and `replay` run against an application under test."""

import json
from collections.abc import Iterable
from dataclasses import dataclass

import typer
from confluent_kafka import murmur2
from typer.testing import CliRunner

from streams.cli.commands.replay import replay as command
from streams.simulator import Sent
from tests.kafka.app import App
from tests.kafka.messages import NOON, SECOND, fix, stamp

PARTITIONS = 2


@dataclass
class Result:
    out: str
    err: str

    def lines(self) -> list[dict]:
        return [json.loads(line) for line in self.out.splitlines()]


def replay(app: App, *arguments: object, status: int = 0) -> Result:
    """In this process, which spares each of many short runs its start-up."""
    cli = typer.Typer(rich_markup_mode=None)
    cli.command()(command)
    flags = ["--config", str(app.config), *map(str, arguments)]
    done = CliRunner().invoke(cli, flags, catch_exceptions=False)
    assert done.exit_code == status, done.stdout[-3000:] + done.stderr
    return Result(done.stdout, " ".join(done.stderr.split()))


def at(seconds: float) -> int:
    return NOON + int(seconds * SECOND)


def when(seconds: float) -> str:
    return stamp(at(seconds))


def message(seconds: float, route: str, msg_type: str, body: str = "") -> Sent:
    return Sent(at(seconds), *route.split(">"), fix(at(seconds), route, msg_type, body))


def send(app: App, traffic: Iterable[Sent], partition: int | None = None) -> None:
    """Stamped with the messages' own times. Keyed by link if need be, and else by sender."""
    producer = app.producer()
    for sent in traffic:
        key = "|".join(sorted((sent.sender, sent.target))) if app.keyed else sent.sender
        chosen = murmur2(key.encode(), PARTITIONS) if partition is None else partition
        producer.produce(app.raw, sent.data, key, chosen, timestamp=sent.time // 1000)
    assert producer.flush(90) == 0
