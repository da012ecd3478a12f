"""The settings file and the environment, each read into plain tables."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from streams.errors import UserError
from streams.fix.encodings import wide_encoding

Table = dict[str, Any]

PREFIX = "QUOTE_STREAMS_"
CONFIG_VARIABLE = PREFIX + "CONFIG"

_UNDECODED = "\N{REPLACEMENT CHARACTER}"
_TABLES_OF_NAMES = ("parties", "venues")  # their keys are the user's, so they keep their case
_PATH_SETTING = re.compile(r"[._](dictionary|file|location|keytab)$")
_ESCAPED = re.compile(r"[\b\t\n\f\r]")  # what TOML makes of the backslashes in "C:\temp\bank.xml"
_BACKSLASH = (
    "Between double quotes, a backslash starts an escape. Put a Windows path in single quotes,"
    r" as in 'C:\fix\bank.xml', or write it with forward slashes."
)
_SERVICE_LINK_NAME = re.compile(
    r"_(SERVICE_HOST|SERVICE_PORT(_\w+)?|PORT_\d+_(TCP|UDP|SCTP)(_PROTO|_PORT|_ADDR)?)$"
)
_SERVICE_LINK_VALUE = re.compile(r"(tcp|udp|sctp)://")


def read_text(path: Path) -> str:
    try:
        return _decode(path.read_bytes())
    except OSError as error:
        raise UserError(f"Cannot read the settings file {path}: {error.strerror}.") from None


def read_file(path: Path) -> Table:
    text = read_text(path)
    try:
        table = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise UserError(f"{path} is not valid TOML: {error}. {_remedy(text, error)}") from None
    for name, value in table.items():  # another code page does no harm in a comment
        if _UNDECODED in f"{name}{value}":
            raise UserError(f"{path}: the text of {name} is not UTF-8. Save the file as UTF-8.")
    for name, value in _dotted(table):
        if _PATH_SETTING.search(name) and isinstance(value, str) and _ESCAPED.search(value):
            raise UserError(f"{path}: {name} holds a control character. {_BACKSLASH}")
    if isinstance(table.get("kafka"), dict):
        table["kafka"] = dict(_dotted(table["kafka"]))
    return table


def read_variables(environment: Mapping[str, str]) -> Iterator[tuple[str, list[str], str]]:
    """Each variable that is a setting: its name, its place in the tables, and its value."""
    for name, value in sorted(environment.items()):
        is_ours = name.startswith(PREFIX) and name != CONFIG_VARIABLE
        if is_ours and value and not _is_service_link(name, value):
            yield name, _place(name.removeprefix(PREFIX)), value


def _decode(data: bytes) -> str:
    text = data.decode(wide_encoding(data) or "utf-8-sig", "replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _remedy(text: str, error: tomllib.TOMLDecodeError) -> str:
    place = re.search(r"at line (\d+)", str(error))
    line = text.split("\n")[int(place[1]) - 1 if place else -1]
    if re.search(r'"[^"]*\\', line):
        return _BACKSLASH
    if line.lstrip().startswith("```"):
        return "Delete the lines of ```, which were copied from a page with the settings."
    if "\N{NO-BREAK SPACE}" in text:
        return "It holds no-break spaces, as text copied from a page can: retype them."
    return 'Text goes in straight quotes, as in grace = "2s".'


def _dotted(table: Table, prefix: str = "") -> Iterator[tuple[str, object]]:
    """TOML reads an unquoted `linger.ms` as nested tables; librdkafka wants the one name."""
    for name, value in table.items():
        if isinstance(value, dict):
            yield from _dotted(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def _is_service_link(name: str, value: str) -> bool:
    """Kubernetes sets these in every pod for each Service named `quote-streams...`."""
    return bool(
        _SERVICE_LINK_NAME.search(name)
        or (name.endswith("_PORT") and _SERVICE_LINK_VALUE.match(value))
    )


def _place(name: str) -> list[str]:
    section, *rest = name.split("__")
    section = section.lower()
    if section == "kafka" and rest:
        key = "_".join(rest).lower()
        return [section, key if key == "log_level" else key.replace("_", ".")]
    kept = 1 if section in _TABLES_OF_NAMES else 0
    return [section, *rest[:kept], *(part.lower() for part in rest[kept:])]
