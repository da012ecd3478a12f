"""FIX in and Avro out, for the messages of one counterparty."""

from typing import Final

from streams.avro.writer import MessageWriter
from streams.fix.parsing.message import Message
from streams.fix.parsing.parser import Parser
from streams.fix.source import Source


class Codec:
    """It keeps what it has worked out, so it is for one thread at a time."""

    def __init__(self, parser: Parser) -> None:
        self.parser: Final = parser
        self.writer: Final = MessageWriter(parser.tokenizer.length_before)

    def parse(self, data: bytes) -> Message:
        """Raises BadMessage. A MsgType that is not decoded is read flat, with no groups."""
        return self.parser.parse(data)

    def parse_leniently(self, data: bytes) -> Message:
        """For a message that has been checked before: nothing refuses it but a missing MsgType."""
        return self.parser.parse_leniently(data)

    def encode(self, message: Message, source: Source, prefix: bytes) -> bytes:
        """The prefix, then the record. The message's type must be one that is decoded."""
        return self.writer.encode(message, source, prefix)
