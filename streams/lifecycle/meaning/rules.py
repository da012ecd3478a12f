"""The settings that the core runs by. Durations are microseconds."""

from dataclasses import dataclass
from enum import StrEnum

from mypy_extensions import i64


class Match(StrEnum):
    """What a new quote must share with a live one to take its place."""

    DEALER = "dealer"
    REQUEST = "request"
    INSTRUMENT = "instrument"
    SETTLEMENT = "settlement"
    SIDES = "sides"
    SIZES = "sizes"
    SOLICITED_SIZES = "solicited_sizes"
    QUOTE_TYPE = "quote_type"
    CURRENCY = "currency"


@dataclass
class Rules:
    """What may differ from one counterparty to the next."""

    grace: i64
    max_grace: i64
    quote_timeout: i64
    unsolicited_timeout: i64
    request_timeout: i64
    quote_retention: i64
    request_retention: i64
    trade_retention: i64
    repeat_retention: i64
    session_retention: i64
    hub_window: i64
    replace_by: list[Match] | None  # None: quotes never replace one another
    partial_updates: bool


@dataclass
class StateLimits:
    """Each bounds quotes, requests and hits separately, and each direction of a link."""

    live_per_link: i64
    live_per_partition: i64
    remembered_per_link: i64
    remembered_per_partition: i64
    waiting_per_link: i64
    waiting_per_partition: i64
    links_per_partition: i64
