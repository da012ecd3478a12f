"""The message types that are decoded, their schemas, and a codec for each counterparty."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Final

from streams.avro.codec import Codec
from streams.avro.schema import Schema, message_schema
from streams.errors import UserError
from streams.fix.dictionary.extension import merge_message, new_type_name
from streams.fix.dictionary.model import Block, MessageType
from streams.fix.dictionary.quickfix_xml import read_dictionary
from streams.fix.dictionary.standard import standard_dictionary
from streams.fix.parsing.grammar import Grammar
from streams.fix.parsing.parser import Limits, Parser

_QUOTING: Final = ("R", "S", "AJ", "AI", "Z", "AG", "AH", "a", "i", "b", "CW", "6")
_TRADING: Final = ("D", "AB", "8")
_REFUSALS: Final = ("3", "j")
DEFAULT_TYPES: Final = _QUOTING + _TRADING + _REFUSALS
# The lifecycle reads these too, but they have no record unless they are listed as extra.
FOLLOWED_TYPES: Final = ("E", "F", "G", "AC", "9", "AE", "Q", "BN", "n")
MARKET_DATA_TYPES: Final = ("V", "W", "X", "Y")

_PRIVATE_TYPE: Final = re.compile(r"U[A-Za-z0-9]{0,15}")  # FIX leaves these to counterparties


class Catalog:
    def __init__(
        self,
        *,
        dictionaries: Mapping[str, Path] | None = None,
        extra_types: Sequence[str] = (),
        encoding: str = "latin-1",
        strict: bool = False,
        max_message_bytes: int = 1 << 20,
        max_fields: int = 100_000,
        max_group_depth: int = 16,
    ) -> None:
        """`dictionaries` are QuickFIX XML files by party. Raises UserError."""
        self._dictionary = standard_dictionary()
        self._dialects = {
            party: read_dictionary(path, self._dictionary)
            for party, path in (dictionaries or {}).items()
        }
        self._encoding = encoding
        self._strict = strict
        self._limits = Limits(max_message_bytes, max_fields, max_group_depth)
        self._codecs: dict[str, Codec] = {}
        self.names = {
            msg_type: self._define(msg_type)
            for msg_type in dict.fromkeys((*DEFAULT_TYPES, *extra_types))
        }
        self.data_tags: dict[int, int] = {}
        for dictionary in (*self._dialects.values(), self._dictionary):
            self.data_tags |= dictionary.data_tags

    def schema(self, msg_type: str) -> Schema:
        return message_schema(self._dictionary, msg_type)

    def schemas(self) -> dict[str, Schema]:
        """By message name."""
        return {name: self.schema(msg_type) for msg_type, name in self.names.items()}

    def codec(self, party: str, other: str) -> Codec:
        """For a link. If both have a dictionary, the one given first counts."""
        owner = self._owner(party, other) if self._dialects else ""
        codec = self._codecs.get(owner)
        if codec is None:
            msg_types = [*self.names, *FOLLOWED_TYPES, *MARKET_DATA_TYPES]
            grammar = Grammar(self._dictionary, msg_types, owner, self._dialects.get(owner))
            parser = Parser(grammar, self._encoding, self._strict, self._limits)
            codec = self._codecs[owner] = Codec(parser)
        return codec

    def _owner(self, party: str, other: str) -> str:
        return next((name for name in self._dialects if name in (party, other)), "")

    def _define(self, msg_type: str) -> str:
        messages = self._dictionary.messages
        definers = [party for party, own in self._dialects.items() if msg_type in own.messages]
        if msg_type not in messages and not definers:
            messages[msg_type] = self._private_type(msg_type)
        for party in dict.fromkeys((*definers, *self._dialects)):
            merge_message(self._dictionary, self._dialects[party], msg_type, party)
        return messages[msg_type].body.name

    def _private_type(self, msg_type: str) -> MessageType:
        """With nothing to define it, its whole body goes to `extra`."""
        if _PRIVATE_TYPE.fullmatch(msg_type):
            return MessageType(Block(new_type_name(self._dictionary, f"Custom{msg_type}", "")))
        by_name = {m.body.name.lower(): code for code, m in self._dictionary.messages.items()}
        remedy = "Name a standard MsgType, or one that a venue's dictionary defines."
        if msg_type.lower() in by_name:
            remedy = f"Give its MsgType(35) code: {by_name[msg_type.lower()]!r}."
        raise UserError(f"extra_msg_types: {msg_type!r} is not a known MsgType. {remedy}")
