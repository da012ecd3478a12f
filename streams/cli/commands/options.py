"""Arguments and flags that several commands share. A flag left at None changes no setting."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class Format(StrEnum):
    TABLE = "table"
    JSONL = "jsonl"


Config = Annotated[
    Path | None, typer.Option("--config", metavar="FILE", help="A TOML file of settings.")
]
BootstrapServers = Annotated[
    str | None,
    typer.Option(metavar="HOST:PORT", help="Kafka brokers.  [default: 127.0.0.1:9092]"),
]
AppId = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="Prefix of the output topics.  [default: quotes]"),
]
InputTopic = Annotated[
    str | None,
    typer.Option(metavar="TOPIC", help="The raw FIX topic, or several: A,B.  [default: fix.raw]"),
]
OutputFormat = Annotated[Format, typer.Option("--format", help="How to print the results.")]
Logs = Annotated[
    list[Path],
    typer.Argument(metavar="FILE...", help="FIX logs or folders of them; - is standard input."),
]
Flush = Annotated[bool, typer.Option("--flush", help="At the end, expire whatever is still open.")]
Learn = Annotated[
    bool,
    typer.Option("--learn", help="Find the settings that the input needs, print and apply them."),
]
