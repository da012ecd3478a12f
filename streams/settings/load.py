"""Layer the sources of settings, and explain what is wrong with them."""

import difflib
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from streams.errors import UserError
from streams.settings.model import Settings
from streams.settings.sources import CONFIG_VARIABLE, PREFIX, Table, read_file, read_variables

Place = tuple[str, ...]

_TOP_LEVEL = "It is a top-level setting: put it above the first [table]."


def load_settings(config: Path | None = None, **flags: object) -> Settings:
    """Read `config`, then the environment, then the flags that are not None."""
    if config is None and os.environ.get(CONFIG_VARIABLE):
        config = Path(os.environ[CONFIG_VARIABLE])
    table = read_file(config) if config else {}
    _refuse_misplaced(table, config)
    _adopt_bootstrap_servers(table)
    origins: dict[Place, str] = {}
    for variable, place, text in read_variables(os.environ):
        _put(table, place, text)
        _adopt_bootstrap_servers(table)
        origins[tuple(place)] = variable
    for name, value in flags.items():
        if value is not None:
            table[name] = value
            origins[name,] = "--" + name.replace("_", "-")
    try:
        return Settings.model_validate(table, context={"folder": Path(config or "").parent})
    except ValidationError as error:
        faults = error.errors(include_input=False, include_url=False)
        raise UserError("\n".join(_explain(fault, origins, config) for fault in faults)) from None


def _refuse_misplaced(table: Table, config: Path | None) -> None:
    """These tables take any name, so a line added at the end of the file would vanish into one."""
    faults = [
        f"{config}: {name} is under [{section}]. {_TOP_LEVEL}"
        for section in ("parties", "venues", "kafka")
        if isinstance(table.get(section), dict)
        for name, value in table[section].items()
        if name in Settings.model_fields and not isinstance(value, dict)
    ]
    if faults:
        raise UserError("\n".join(faults))


def _put(table: Table, place: Sequence[str], value: str) -> None:
    for name in place[:-1]:
        if not isinstance(table.get(name), dict):
            table[name] = {}
        table = table[name]
    name = place[-1]
    for other_form in (f"{name}.file", f"{name}_file", re.sub(r"[._]file$", "", name)):
        table.pop(other_form, None)  # a secret and the file that holds it are one setting
    table[name] = value


def _adopt_bootstrap_servers(table: Table) -> None:
    """Client settings pasted under `[kafka]` usually include the brokers."""
    kafka = table.get("kafka")
    if isinstance(kafka, dict) and "bootstrap.servers" in kafka:
        table["bootstrap_servers"] = kafka.pop("bootstrap.servers")


def _explain(fault: ErrorDetails, origins: dict[Place, str], config: Path | None) -> str:
    place = tuple(map(str, fault["loc"]))
    related = (origin for at, origin in origins.items() if at[: len(place)] == place[: len(at)])
    origin = next(related, str(config or "settings"))
    name = ".".join(place)
    if fault["type"] == "extra_forbidden":
        hint = _suggestion(place, as_variable=origin.startswith(PREFIX))
        return f"{origin}: unknown setting {name}. {hint}"
    problem = fault["msg"].removeprefix("Value error, ").removeprefix("Input ")
    return f"{origin}: {name}: {problem}." if name else f"{origin}: {problem}."


def _suggestion(place: Place, *, as_variable: bool) -> str:
    *section, name = place
    siblings = _names_in(section)
    if section and name in Settings.model_fields:
        return _TOP_LEVEL
    nearest = difflib.get_close_matches(name.lower(), siblings, n=1, cutoff=0.6)
    if as_variable and not section and name.startswith("kafka_"):
        nearest = [name.replace("_", "__", 1)]
    elif not section:
        nearest = difflib.get_close_matches(name.lower(), [*siblings, *_nested_names()], n=1)
    if not nearest:
        return f"The settings here are: {', '.join(siblings)}."
    meant = ".".join([*section, nearest[0]])
    return f"Did you mean {PREFIX + meant.upper().replace('.', '__') if as_variable else meant}?"


def _nested_names() -> Iterator[str]:
    for section, field in Settings.model_fields.items():
        if isinstance(field.annotation, type) and issubclass(field.annotation, BaseModel):
            yield from (f"{section}.{name}" for name in field.annotation.model_fields)


def _names_in(section: Sequence[str]) -> list[str]:
    model: type[BaseModel] = Settings
    for name in section:  # a step that is no field is a dictionary's key or a list's index
        if field := model.model_fields.get(name):
            model = _model_within(field.annotation) or model
    return [field.alias or name for name, field in model.model_fields.items()]


def _model_within(annotation: object) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_within, get_args(annotation))), None)
