"""The kinds of value that settings have."""

import json
import re
from datetime import timedelta
from decimal import Decimal
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, ValidationInfo

_MICROSECONDS = {
    "us": 1,
    "ms": 1_000,
    "s": 1_000_000,
    "m": 60_000_000,
    "min": 60_000_000,
    "h": 3_600_000_000,
    "d": 86_400_000_000,
}
_LONGEST = timedelta(days=3650)
_AMOUNT = r"\d{1,20}(?:\.\d{1,20})?"
_TERM = re.compile(rf"({_AMOUNT})\s*(us|ms|min|s|m|h|d)\s*")


class Section(BaseModel):
    """A table of settings: unknown names are errors, and errors never quote a value."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        hide_input_in_errors=True,
        coerce_numbers_to_str=True,
    )


def microseconds(duration: timedelta) -> int:
    return duration // timedelta(microseconds=1)


def parse_duration(value: object) -> timedelta:
    """Seconds as a number, or text such as `500ms`, `5m` or `1h30m`."""
    if isinstance(value, timedelta):
        return value
    text = (f"{value:f}" if isinstance(value, float) else str(value)).strip().lower()
    if re.fullmatch(_AMOUNT, text):
        text += "s"
    if not text or _TERM.sub("", text):
        raise ValueError('should be seconds, or a duration such as "500ms", "5m" or "24h"')
    total = sum(Decimal(amount) * _MICROSECONDS[unit] for amount, unit in _TERM.findall(text))
    if total > microseconds(_LONGEST):
        raise ValueError(f"should be at most {_LONGEST.days} days")
    return timedelta(microseconds=int(total))


def as_list(value: object) -> object:
    """A variable can only hold text: there a list is `A,B` or a JSON array."""
    if not isinstance(value, str):
        return value
    if value.lstrip().startswith("["):
        return json.loads(value)
    return [item.strip() for item in value.split(",") if item.strip()]


def _beside_settings_file(path: Path, info: ValidationInfo) -> Path:
    folder: Path = (info.context or {}).get("folder", Path())
    return folder / path.expanduser()


def read_secret(path: Path) -> str:
    """The text of a file that holds one secret, without the line end that editors add."""
    try:
        return path.read_text(encoding="utf-8-sig").rstrip("\r\n")
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from None
    except UnicodeDecodeError:
        raise ValueError(f"{path} is not UTF-8 text") from None


Duration = Annotated[timedelta, BeforeValidator(parse_duration)]
Names = Annotated[list[str], BeforeValidator(as_list)]
SettingsPath = Annotated[Path, AfterValidator(_beside_settings_file)]
