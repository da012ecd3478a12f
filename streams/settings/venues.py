"""The `[venues.NAME]` tables: what differs for one counterparty."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from streams.lifecycle.meaning.messages import is_read
from streams.lifecycle.meaning.rules import Match
from streams.settings.types import Duration, Names, Section, SettingsPath

TagNumber = Annotated[int, Field(ge=1, le=999_999_999)]


def _one_or_more(value: object) -> object:
    return value if isinstance(value, list) else [value]


OneOrMore = Annotated[list[str], BeforeValidator(_one_or_more), Field(min_length=1)]


class Map(Section):
    msg_type: OneOrMore
    when: dict[TagNumber, OneOrMore] = {}
    read_as: str | None = Field(default=None, alias="as")
    copies: dict[TagNumber, TagNumber] = Field(default={}, alias="copy")
    constants: dict[TagNumber, str] = Field(default={}, alias="set")

    @field_validator("read_as")
    @classmethod
    def _is_of_the_workflow(cls, msg_type: str) -> str:
        if not is_read(msg_type):
            raise ValueError('should be a MsgType of the quote workflow, such as "AJ" or "Z"')
        return msg_type

    @model_validator(mode="after")
    def _does_something(self) -> Self:
        if self.read_as is None and not self.copies and not self.constants:
            raise ValueError("a map needs at least one of as, copy and set")
        return self


class Venue(Section):
    dictionary: SettingsPath | None = None
    grace: Duration | None = None
    max_grace: Duration | None = None
    quote_timeout: Duration | None = None
    unsolicited_timeout: Duration | None = None
    request_timeout: Duration | None = None
    quote_retention: Duration | None = None
    request_retention: Duration | None = None
    trade_retention: Duration | None = None
    replace_by: Names = [
        Match.DEALER,
        Match.REQUEST,
        Match.INSTRUMENT,
        Match.SETTLEMENT,
        Match.SIDES,
        Match.SOLICITED_SIZES,
    ]
    replace: bool = True
    partial_updates: bool = False
    dealer_tag: TagNumber | None = None
    client_tag: TagNumber | None = None
    client_roles: list[Annotated[int, Field(ge=1, le=999_999_999)]] = []
    far_bid_tag: TagNumber | None = None
    far_offer_tag: TagNumber | None = None
    far_last_tag: TagNumber | None = None
    market_data_quotes: bool = False
    request_alias_tag: TagNumber | None = None
    map: list[Map] = []

    @field_validator("replace_by")
    @classmethod
    def _are_matches(cls, names: list[str]) -> list[str]:
        if not set(names) <= set(Match):
            raise ValueError(f"should list some of: {', '.join(Match)}")
        return names
