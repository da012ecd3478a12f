"""The flags that choose what a command shows."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from streams.cli.jobs.inputs import Selection, select
from streams.query.choice import Query, Types

_TOPICS_ENDS = ("earliest", "latest")


def _several(flag: str, metavar: str, help: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=f"{help} For several, give A,B or repeat it.")


Party = Annotated[
    list[str] | None, _several("--party", "NAME", "Only this client, dealer or platform.")
]
Symbol = Annotated[
    list[str] | None, _several("--symbol", "NAME", "Only this symbol or SecurityID.")
]
Type = Annotated[list[str] | None, _several("--type", "TYPE", "Only records of this type.")]
Since = Annotated[
    str | None,
    typer.Option("--from", metavar="WHEN", help="Start at this time: ISO 8601, FIX, 09:30 or -2h."),
]
Until = Annotated[str | None, typer.Option("--to", metavar="WHEN", help="Stop just before this.")]
Timezone = Annotated[
    str,
    typer.Option(
        "--timezone",
        metavar="ZONE",
        help="Show times in this zone, and read those with no offset in it: Asia/Tokyo or +09:00.",
    ),
]


def query_of(
    party: list[str] | None,
    symbol: list[str] | None,
    timezone: str,
    type: list[str] | None = None,
    types: Types | None = None,
    start: str | None = None,
    stop: str | None = None,
) -> Query:
    """Raises typer.BadParameter."""
    start, stop = (None if end and end.lower() in _TOPICS_ENDS else end for end in (start, stop))
    try:
        return Query(
            types,
            start=start,
            stop=stop,
            party=_split(party),
            symbol=_split(symbol),
            type=_split(type),
            timezone=timezone,
        )
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None


def ask(
    files: Sequence[Path] | None,
    start: str | None,
    stop: str | None,
    warm_up: str | None,
    party: list[str] | None,
    symbol: list[str] | None,
    timezone: str,
    type: list[str] | None = None,
    types: Types | None = None,
) -> tuple[Selection, Query]:
    """A topic is read only between the two times. Files are read whole, and the output is cut."""
    if files:
        query = query_of(party, symbol, timezone, type, types, start, stop)
        return select(files, None, None, warm_up), query
    query = query_of(party, symbol, timezone, type, types)
    return select(files, start, stop, warm_up, query.zone), query


def _split(values: list[str] | None) -> list[str]:
    return [name for value in values or () for name in value.split(",")]
