"""`quote-streams simulate`."""

import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from datetime import UTC, datetime
from importlib.resources import files
from itertools import islice
from pathlib import Path
from typing import Annotated, Any

import typer

from streams import simulator
from streams.cli.commands.options import BootstrapServers, Config, InputTopic
from streams.cli.display.terminal import note, progress
from streams.cli.display.text import counted
from streams.replay.atomic import STANDARD_OUTPUT, replacing
from streams.simulator.shipping import Shipped, Shipping

_DEFAULT_COUNT = 10_000


def _moment(text: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter("give an ISO 8601 time, such as 2025-03-03T08:00:00Z") from None
    if not 1970 < moment.year < 9000:
        raise typer.BadParameter("give a time after 1970")
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _seconds(help: str) -> Any:
    return typer.Option(min=0, max=86_400, metavar="SECONDS", help=help)


def simulate(
    count: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Messages.  [default: 10000; no end if --live]"),
    ] = None,
    rate: Annotated[
        float, typer.Option(min=0.01, max=1e6, metavar="N", help="Messages a second.")
    ] = 100,
    seed: Annotated[
        int, typer.Option(metavar="N", help="The same seed gives the same traffic.")
    ] = 1,
    clients: Annotated[
        int, typer.Option(min=1, max=100_000, metavar="N", help="Firms that ask for quotes.")
    ] = 8,
    varied: Annotated[
        float,
        typer.Option(
            min=0,
            max=1,
            metavar="SHARE",
            help="Of dialogs with lists, makers, market data and more.",
        ),
    ] = 0,
    start: Annotated[
        datetime | None,
        typer.Option(
            parser=_moment, metavar="TIME", help="The first stamp.  [default: 2025-03-03T08:00:00Z]"
        ),
    ] = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write here, not to standard output.")
    ] = None,
    sample: Annotated[
        bool, typer.Option("--sample", help="Give the small log that the docs use, and no other.")
    ] = False,
    live: Annotated[
        bool, typer.Option("--live", help="Send to the raw topic, at the pace of the clock.")
    ] = False,
    delay: Annotated[int, _seconds("Each session arrives late, by up to this.")] = 0,
    batch: Annotated[int, _seconds("Each session arrives in batches, up to this far apart.")] = 0,
    skew: Annotated[int, _seconds("Each firm's FIX clock is off by up to this.")] = 0,
    clock_error: Annotated[
        int, _seconds("With --live, each firm's Kafka timestamps are off by up to this.")
    ] = 0,
    strays: Annotated[
        float,
        typer.Option(min=0, max=1, metavar="SHARE", help="Of stamps that are far off or missing."),
    ] = 0,
    no_key: Annotated[
        bool, typer.Option("--no-key", help="With --live, spread each session over partitions.")
    ] = False,
    bootstrap_servers: BootstrapServers = None,
    input_topic: InputTopic = None,
    config: Config = None,
) -> None:
    """Make seeded, realistic FIX quote traffic."""
    if live and (output or start):
        raise typer.BadParameter("--live sends to Kafka from now on: drop --output and --start")
    if not live and (bootstrap_servers or input_topic):
        raise typer.BadParameter("add --live to send to Kafka")
    if not live and (clock_error or no_key):
        raise typer.BadParameter("--clock-error and --no-key are about Kafka records: add --live")
    if sample:
        if live or count or start:
            raise typer.BadParameter("--sample is a fixed log: it goes only with --output")
        with replacing(output or STANDARD_OUTPUT) as file:
            file.write(files("streams.simulator").joinpath("sample.log").read_bytes())
        return
    shipping = Shipping(seed, delay, batch, clock_error, strays, skew)
    if live:
        from streams.kafka.client.cluster import Cluster
        from streams.settings import load_settings
        from streams.simulator.live import LiveSender

        settings = load_settings(
            config, bootstrap_servers=bootstrap_servers, input_topic=input_topic
        )
        with Cluster(settings) as cluster:
            sender = LiveSender(cluster)
            note(f"Sending about {rate:g} messages a second to {cluster.input_topics[0]}.")
            now = time.time_ns() // 1_000_000 * 1000
            traffic = simulator.simulate(seed, start=now, rate=rate, clients=clients, varied=varied)
            sender.send(shipping.ship(islice(traffic, count)), keyed=not no_key)
    else:
        first = round(start.timestamp() * 1000) * 1000 if start else simulator.DEFAULT_START
        traffic = simulator.simulate(seed, start=first, rate=rate, clients=clients, varied=varied)
        count = count or _DEFAULT_COUNT
        shipped = shipping.ship(islice(traffic, count))
        _write(shipped, count, None if output == STANDARD_OUTPUT else output)


def _write(traffic: Iterator[Shipped], count: int, output: Path | None) -> None:
    with ExitStack() as stack:
        file = stack.enter_context(output.open("wb")) if output else sys.stdout.buffer
        advance = stack.enter_context(progress("Simulating", count, prints=output is None))
        for done in range(0, count, 1000):
            file.write(_lines(islice(traffic, min(1000, count - done))))
            advance(done, "")
    if output:
        note(f"Wrote {counted(count, 'message')} to {output}.")


def _lines(messages: Iterable[Shipped]) -> bytes:
    return b"".join([message.as_logged() + b"\n" for message in messages])
