"""What one message, or one deadline, tells the core."""

from __future__ import annotations

from enum import Enum, auto
from typing import Final

from mypy_extensions import i64, mypyc_attr

from streams.fix.source import Source
from streams.fix.tags import Tag
from streams.fix.values import ABSENT
from streams.lifecycle.containers.timers import Clock
from streams.lifecycle.meaning import codes
from streams.lifecycle.meaning.parties import NO_PARTIES
from streams.lifecycle.meaning.terms import NO_PRICES, NO_TERMS
from streams.records.codes import Flag

BOOK_SIDES: Final = ("\x02bid ", "\x02offer ")


class Kind(Enum):
    NOTHING = auto()  # no part of the quote workflow; also a deadline
    REQUEST = auto()  # R, V
    REQUEST_CANCEL = auto()  # R or V that unsubscribes
    REQUEST_REJECT = auto()  # AG, Y
    RFQ_REQUEST = auto()  # AH
    QUOTE = auto()  # S, and each entry of an i, W or X
    MASS_QUOTE = auto()  # i
    SNAPSHOT = auto()  # W
    REFRESH = auto()  # X
    QUOTE_CANCEL = auto()  # Z
    RESPONSE = auto()  # AJ, D, AB, E
    AMENDMENT = auto()  # F, G, AC, 9
    EXECUTION = auto()  # 8, AE
    EXECUTION_ACK = auto()  # Q, BN
    REPORT = auto()  # AI, CW, b
    STATUS_REQUEST = auto()  # a
    REJECT = auto()  # 3, j


@mypyc_attr(acyclic=True)
class Origin:
    """The message behind a request, quote or hit."""

    def __init__(self, time: i64, digest: i64, source: Source, session: i64, seq_num: i64) -> None:
        self.time = time
        self.digest = digest  # of its content
        self.source = source
        self.session = session  # the serial of its FIX session
        self.seq_num = seq_num


@mypyc_attr(acyclic=True)
class BookEntry:
    """A bid or an offer of market data, and how the dealer's book knows it."""

    def __init__(self, name: str, is_bid: bool | None) -> None:
        self.name = name
        self.is_bid = is_bid  # a change or a delete need not say
        self.earlier_name: str | None = None  # MDEntryRefID
        self.is_change = False
        self.is_delete = False
        self.price: bytes | None = None
        self.size: bytes | None = None


def book_key(name: str, is_bid: bool | None) -> str:
    """A bid and an offer may have one name."""
    return (BOOK_SIDES[0] if is_bid else BOOK_SIDES[1]) + name


NO_IDS: Final[tuple[str, ...]] = ()
_NO_ENTRIES: Final[tuple[Action, ...]] = ()


@mypyc_attr(free_list_len=1)
class Action:
    """Only the fields that matter to its kind are filled in. An id is never a placeholder."""

    def __init__(self, origin: Origin, msg_type: str | None, clock: Clock, time: i64) -> None:
        self.origin: Final = origin
        self.msg_type: Final = msg_type  # None for a deadline
        self.clock: Final = clock  # of the sender
        self.time = time
        self.clock_time = time  # what that clock read: later than `time` on a resend
        self.skew: i64 = 0  # how far the message's stamp is ahead of `time`, if it was too far

        self.kind = Kind.NOTHING
        self.meaning = codes.STATUS
        self.entries = _NO_ENTRIES  # its instruments, quotes, orders or sides

        self.req_id: str | None = None
        self.req_alias: str | None = None  # a venue's other name for the request
        self.quote_id: str | None = None
        self.side_ids = NO_IDS  # BidID and OfferID; of market data, its two ids
        self.set_id: str | None = None
        self.entry_id: str | None = None
        self.is_entry = False  # of a mass quote, or of market data
        self.needs_set_id = False  # it names no instrument of its own
        self.book: BookEntry | None = None
        self.request_tag: i64 = Tag.QUOTE_REQ_ID  # where it names its request
        self.quote_tag: i64 = Tag.QUOTE_ID  # and its quote
        self.msg_id: str | None = None
        self.resp_id: str | None = None
        self.cl_ord_id: str | None = None
        self.orig_cl_ord_id: str | None = None
        self.secondary_cl_ord_id: str | None = None
        self.order_id: str | None = None
        self.plain_orders = NO_IDS  # the ClOrdIDs of its orders that take no quote
        self.exec_id: str | None = None
        self.exec_ref_id: str | None = None
        self.ref_id: str | None = None
        self.ref_msg_type: str | None = None
        self.ref_seq_num: i64 = ABSENT
        self.ref_session = ""  # the FIX session that runs the other way

        self.parties = NO_PARTIES
        self.terms = NO_TERMS
        self.prices = NO_PRICES
        self.quote_type: str | None = None
        self.deadline: i64 = ABSENT
        self.is_subscription = False
        self.cancel_type: i64 = ABSENT
        self.denies_quote = False  # its reason for a refusal is that it knows no such quote
        self.cover_price: bytes | None = None
        self.last_px: bytes | None = None
        self.last_qty: bytes | None = None
        self.is_partial = False
        self.is_leg = False  # a fill of one leg of a multileg instrument
        self.is_capture = False  # a TradeCaptureReport
        self.cum_qty: bytes | None = None
        self.code: str | None = None
        self.code_name: str | None = None
        self.text: str | None = None

        self.waited = False
        self.unmatched: Flag | None = None  # set by the join when it finds nothing
        self.is_ambiguous = False  # and when it finds several, and takes the newest

    def entry(self, position: i64) -> Action:
        """A blank action for one entry of this message, with a digest of its own."""
        whole = self.origin
        digest = whole.digest + position + 1
        origin = Origin(whole.time, digest, whole.source, whole.session, whole.seq_num)
        entry = Action(origin, self.msg_type, self.clock, self.time)
        entry.clock_time, entry.skew = self.clock_time, self.skew
        entry.kind, entry.meaning = self.kind, self.meaning
        entry.code, entry.code_name, entry.text = self.code, self.code_name, self.text
        entry.req_id, entry.req_alias = self.req_id, self.req_alias
        entry.parties, entry.request_tag = self.parties, self.request_tag
        return entry

    def request_name(self) -> str | None:
        return self.req_id or self.req_alias

    def quote_key(self) -> str | None:
        """What identifies the quote that this action makes or updates."""
        if not self.is_entry:
            return self.quote_id
        if self.book is not None:
            return book_key(self.book.name, self.book.is_bid)
        key = f"\x01{self.entry_id or ''}\x01{self.terms.instrument.key_text()}"
        return (self.set_id or "") + key if self.needs_set_id else key

    def is_about_order(self) -> bool:
        """Whether it may be ordinary order flow, which has nothing to do with quotes."""
        kind = self.kind
        return kind is Kind.EXECUTION or kind is Kind.AMENDMENT or kind is Kind.EXECUTION_ACK

    def takes_quote(self) -> bool:
        return self.meaning is codes.HIT or self.meaning is codes.COUNTER

    def answers_hit(self) -> bool:
        """Whether it would, if it is about one."""
        return self.meaning in codes.ANSWERS
