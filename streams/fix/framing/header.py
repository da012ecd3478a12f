"""What routing and the clocks need from a message, read without a dictionary."""

from typing import Final

from mypy_extensions import i64, mypyc_attr

from streams.fix.framing.wire import (
    EQUALS,
    SOH,
    DataTags,
    may_hold,
    number,
    value_end,
    with_envelope,
)
from streams.fix.tags import Tag
from streams.fix.values import ABSENT, parse_timestamp
from streams.fix.words import Words

_LOGON: Final = "A"
_SEQUENCE_RESET: Final = "4"
WRAPPER: Final = "n"  # XMLnonFIX, in which a drop copy sends the messages of another session
_FILL_TYPES: Final = (b"\x0135=8\x01", b"\x0135=AE\x01")
_YES: Final = 89
_WORDS: Final = Words("latin-1")
_HEADER_TAGS: Final = frozenset(
    (
        Tag.MSG_TYPE,
        Tag.SENDER_COMP_ID,
        Tag.TARGET_COMP_ID,
        Tag.MSG_SEQ_NUM,
        Tag.POSS_DUP_FLAG,
        Tag.SENDING_TIME,
        Tag.ORIG_SENDING_TIME,
        Tag.TRANSACT_TIME,
        Tag.GAP_FILL_FLAG,
        Tag.RESET_SEQ_NUM_FLAG,
    )
)


@mypyc_attr(acyclic=True, free_list_len=1)
class Header:
    def __init__(self) -> None:
        self.msg_type = ""
        self.sender = ""
        self.target = ""
        self.seq_num: i64 = 0
        self.resend = False
        self.resets = False  # a Logon that starts both directions' sequence numbers again
        self.renumbers = False  # a SequenceReset that is no gap fill: its sender's start again
        self.sending_time: i64 = ABSENT
        self.time: i64 = ABSENT  # OrigSendingTime on a resend, else SendingTime, else TransactTime


@mypyc_attr(acyclic=True, free_list_len=1)
class _Cursor:
    """Steps through the fields of a framed message, without copying them."""

    def __init__(self, data: bytes, data_tags: DataTags) -> None:
        self.data: Final = data
        self.tag: i64 = -1  # -1 for text that is no field
        self.start: i64 = 0  # of the value
        self.end: i64 = -1
        self._data_tags: Final = data_tags

    def advance(self) -> bool:
        data = self.data
        size: i64 = len(data)
        at = self.end + 1
        if at >= size:
            return False
        tag: i64 = 0
        byte: i64 = data[at]
        while 48 <= byte <= 57 and tag < 100_000_000 and at + 1 < size:
            tag = tag * 10 + byte - 48
            at += 1
            byte = data[at]
        if byte == EQUALS:
            at += 1
        else:
            tag = -1
        end = at
        if tag > Tag.TRANSACT_TIME and tag == self._data_tags.after(self.tag):
            length = number(data, self.start, self.end)
            if 0 <= length < size - at and data[at + length] == SOH:
                end += length
        self.tag, self.start, self.end = tag, at, value_end(data, end)
        return True

    def text(self) -> str:
        return _WORDS.text(self.data, self.start, self.end)

    def is_yes(self) -> bool:
        return self.end == self.start + 1 and self.data[self.start] == _YES

    def timestamp(self) -> i64:
        return parse_timestamp(self.data, self.start, self.end)


def read_header(data: bytes, data_tags: DataTags) -> Header:
    """Reads any bytes, with the fields in any order. The first usable one of repeats counts."""
    header = Header()
    original_time: i64 = ABSENT
    transact_time: i64 = ABSENT
    fills_gap = False
    field = _Cursor(data, data_tags)
    may_be_resent = may_hold(data, b"3=Y", 0, len(data)) and b"43=Y" in data
    while field.advance():
        tag = field.tag
        if tag == Tag.MSG_TYPE and not header.msg_type:
            header.msg_type = field.text()
        elif tag == Tag.SENDER_COMP_ID and not header.sender:
            header.sender = field.text()
        elif tag == Tag.TARGET_COMP_ID and not header.target:
            header.target = field.text()
        elif tag == Tag.MSG_SEQ_NUM and not header.seq_num:
            header.seq_num = max(0, number(data, field.start, field.end))
        elif tag == Tag.SENDING_TIME and header.sending_time == ABSENT:
            header.sending_time = field.timestamp()
        elif tag == Tag.POSS_DUP_FLAG and field.is_yes():
            header.resend = True
        elif tag == Tag.RESET_SEQ_NUM_FLAG and field.is_yes():
            header.resets = True
        elif tag == Tag.GAP_FILL_FLAG and field.is_yes():
            fills_gap = True
        elif tag == Tag.ORIG_SENDING_TIME and original_time == ABSENT:
            original_time = field.timestamp()
        elif tag == Tag.TRANSACT_TIME and header.sending_time == ABSENT and transact_time == ABSENT:
            transact_time = field.timestamp()
        if header.sending_time != ABSENT and not may_be_resent and _is_complete(header):
            break  # the body has nothing to add
    header.resets = header.resets and header.msg_type == _LOGON
    header.renumbers = not fills_gap and header.msg_type == _SEQUENCE_RESET
    if header.resend and original_time != ABSENT:
        header.time = original_time
    else:
        header.time = header.sending_time if header.sending_time != ABSENT else transact_time
    if header.msg_type == WRAPPER:
        _readdress(header, data, data_tags)
    return header


def _readdress(header: Header, data: bytes, data_tags: DataTags) -> None:
    """A copy of a fill belongs to the fill's own link, where it is like a resend with no number."""
    fill = wrapped_fill(data, data_tags)
    if fill is None or b"\x0135=n\x01" in fill:
        return
    own = read_header(fill, data_tags)
    if own.sender and own.target and (own.sender, own.target) != (header.sender, header.target):
        header.sender, header.target = own.sender, own.target
        header.seq_num, header.resend = 0, True
    if own.time != ABSENT:
        header.time = own.time


def wrapped_fill(data: bytes, data_tags: DataTags) -> bytes | None:
    """The ExecutionReport or TradeCaptureReport in XmlData(213), less any markup around it."""
    field = _Cursor(data, data_tags)
    while field.advance():
        if field.tag == Tag.XML_DATA:
            text = data[field.start : field.end]
            text = text if b"\x01" in text else text.replace(b"|", b"\x01")
            start = text.find(b"8=FIX")
            if start >= 0 and any(msg_type in text for msg_type in _FILL_TYPES):
                return text[start : text.rfind(b"\x01") + 1]
    return None


def _is_complete(header: Header) -> bool:
    if not (header.seq_num and header.target and header.sender and header.msg_type):
        return False
    return header.msg_type not in (_LOGON, _SEQUENCE_RESET)


def header_only(data: bytes, data_tags: DataTags) -> bytes:
    """A well-formed message with the same Header and nothing else, so with no password."""
    begin_string = b"FIXT.1.1"
    kept: list[bytes] = []
    field = _Cursor(data, data_tags)
    while field.advance():
        if field.tag in _HEADER_TAGS:
            kept.append(b"%d=%b\x01" % (field.tag, data[field.start : field.end]))
        elif field.tag == Tag.BEGIN_STRING and field.start == 2 and field.end == 9:
            begin_string = data[field.start : field.end]
    return with_envelope(begin_string, b"".join(kept))
