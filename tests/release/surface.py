"""What a product offers, as one line for each fact. A later one must state every line again."""

import csv
import io
import json
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pyarrow.parquet
from fastavro.schema import fingerprint, to_parsing_canonical_form

from tests.release.product import SAMPLES, Product, load, output_of

PARTS = ("commands", "settings", "metrics", "api", "columns", "schemas")


def facts(product: Product, part) -> set[str]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        log = folder / "traffic.log"
        log.write_bytes(b"".join(load("traffic.log").splitlines(keepends=True)[:600]))
        if part == "commands":
            return set(_commands(product))
        if part == "columns":
            return set(_columns(product, log))
        if part == "schemas":
            product.run("schemas", "--output", folder)
            return {f"{s['name']} has the fingerprint {f}" for f, s in schemas_in(folder).items()}
        probe = Path(__file__).with_name("probe.py")
        return set(output_of([*product.python, probe, part, log]).decode().splitlines())


def assert_still_offered(part, today) -> None:
    released = (SAMPLES / f"{part}.txt").read_text().splitlines()
    gone = [fact for fact in released if fact not in today]
    assert not gone, "\n".join(["True of the release, and no longer:", *gone])


def schemas_in(folder) -> dict[str, dict]:
    """By the fingerprint that a record on a topic starts with."""
    schemas = [json.loads(path.read_text()) for path in folder.glob("*.avsc")]
    return {fingerprint(to_parsing_canonical_form(s), "CRC-64-AVRO"): s for s in schemas}


def _commands(product) -> Iterator[str]:
    text = product.run("--help").decode()
    yield from _flags("quote-streams", text)
    for command in re.findall(r"^  (\S+)", text.partition("\nCommands:")[2], re.MULTILINE):
        text = product.run(command, "--help").decode()
        arguments = text.partition("\n\n")[0].partition("[OPTIONS]")[2].split()
        yield f"{command} is a command"
        for place, usage in enumerate(arguments):
            argument = f"{command} {usage.strip('[]{}.')}"
            yield f"{argument} is argument {place}"
            if usage.startswith("["):
                yield f"{argument} may be left out"
            if "..." in usage:
                yield f"{argument} may be repeated"
        yield from _flags(command, text)


def _flags(command, text) -> Iterator[str]:
    options = text.partition("\nOptions:\n")[2].partition("\n\n")[0]
    for entry in re.split(r"^  (?=-)", options, flags=re.MULTILINE)[1:]:
        heading = re.split(r"  |\n", entry)[0]
        names = re.findall(r"(?:^| )(--?[\w-]+)", heading)
        value = heading.rpartition(names[-1])[2].strip()
        choices = re.findall(r"[\w-]+", value) if "|" in value else []
        defaults = re.findall(r"\[default:\s+([^\s;,\]]+)[;,\]]", entry)
        for flag in (f"{command} {name}" for name in names):
            yield f"{flag} {'takes a value' if value else 'is a switch'}"
            yield from (f"{flag} may be {choice}" for choice in choices)
            yield from (f"{flag} defaults to {default}" for default in defaults)


def _columns(product, log) -> Iterator[str]:
    for kind, flags in (("events", []), ("outcomes", ["--outcomes"])):
        text = product.run("replay", log, "--format", "csv", *flags).decode()
        for place, name in enumerate(next(csv.reader(io.StringIO(text)))):
            yield f"CSV {kind} column {place:02} is {name}"
        file = log.with_name(f"{kind}.parquet")
        product.run("replay", log, "--output", file, *flags)
        for column in pyarrow.parquet.read_metadata(file).schema:
            yield f"Parquet {kind} have {column.path}: {column.physical_type} {column.logical_type}"
