"""From a value that recurs to the settings by which it would join, unless it recurs by chance."""

from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from difflib import SequenceMatcher
from functools import lru_cache
from typing import Final, NamedTuple

from streams.fix.dictionary.standard import standard_name
from streams.fix.tags import Tag
from streams.learning.changes import Copy, Edit, Option, SameParty
from streams.learning.recurrence import HIT_TYPES, QUOTE_TAGS, Place, Recurrences, Role, names_in
from streams.learning.sample import Message
from streams.learning.trial import NOTHING, Trial, joined

FROM_REQUESTER: Final = frozenset(("R", "V", "D", "AB", "E", "G", "AC", "F", "AJ"))
FROM_QUOTER: Final = frozenset(("S", "i", "W", "X", "AG", "Y", "8", "9", "AE"))

_MARKET_DATA: Final = ("W", "X")
_FILLS: Final = ("8", "AE")
_STANDARD_TAG: Final = {
    Role.REQUEST: Tag.QUOTE_REQ_ID,
    Role.QUOTE: Tag.QUOTE_ID,
    Role.HIT: Tag.CL_ORD_ID,
}
_QUOTED_PRICES: Final = (Tag.BID_PX, Tag.OFFER_PX, Tag.PRICE, Tag.MD_ENTRY_PX)
_UNNAMED: Final = {b"", b"[N/A]", b"N/A", b"NA"}
_LONGEST_COUNTER: Final = 7  # digits
_AKIN: Final = 0.5


class Clue(NamedTuple):
    """A message's `tag` holds a value that is also in `place`, in a message between these two."""

    tag: int
    place: Place
    quoter: str
    requester: str
    merges: tuple[SameParty, ...]
    edits: tuple[Edit, ...]

    def likeness(self) -> float:
        """Of the names that it would make one party, from 0 to 1."""
        return min((_likeness(*merge) for merge in self.merges), default=1.0)

    def reason(self, msg_type: str) -> str:
        place = self.place
        text = (
            f"In 35={msg_type}, {field(self.tag)} repeats {field(place.tag)} of a"
            f" {'market data entry' if place.msg_type in _MARKET_DATA else place.role}"
        )
        return text + (" that was sent on another FIX session." if self.merges else ".")


def field(tag: int) -> str:
    name = standard_name(tag)
    return f"{name}({tag})" if name else f"tag {tag}"


def clues_in(message: Message, index: Recurrences, trial: Trial) -> dict[Clue, bytes]:
    """Each with its value. A value on the message's own link explains it better than any other."""
    found = dict(_clues(message, index, trial))
    if any(not (clue.merges or clue.edits) for clue in found):
        return {}  # the settings let it join, and something else kept it from doing so
    return {clue: value for clue, value in found.items() if not clue.merges} or found


def _clues(message: Message, index: Recurrences, trial: Trial) -> Iterator[tuple[Clue, bytes]]:
    scores = trial.scores(joined)
    has_request = scores.get(message.number, NOTHING) > NOTHING
    for tag, value in names_in(message):
        for place, source in index.of(value, message):
            if place.role is Role.QUOTE:
                is_quote = message.msg_type in ("S", "i")
                fits = not is_quote and not (has_request and tag == Tag.QUOTE_REQ_ID)
            else:
                fits = not has_request and (
                    place.role is Role.REQUEST or message.msg_type in _FILLS
                )
                fits = fits and source.number in scores
            if fits:
                clue = _clue(message, tag, place, source, trial)
                if _is_no_accident(clue, value, message, source):
                    yield clue, value


def _clue(message: Message, tag: int, place: Place, source: Message, trial: Trial) -> Clue:
    theirs = _ends(source, message)
    ours = _ends(message, source, theirs)
    merges: tuple[SameParty, ...] = ()
    if set(map(trial.party, ours)) != set(map(trial.party, theirs)):
        pairs = zip(theirs, ours, strict=True)
        merges = tuple(SameParty(*p) for p in pairs if trial.party(p[0]) != trial.party(p[1]))
    names = map(trial.party, theirs)
    venues = trial.settings.venues
    held = [venues[name] for name in set(names) if name in venues]
    edits = tuple(
        edit
        for edit in _edits(message, tag, place, source)
        if not (isinstance(edit, Option) and any(getattr(v, edit.name) == edit.value for v in held))
    )
    return Clue(tag, place, *theirs, merges, edits)


def _ends(message: Message, other: Message, like: tuple[str, str] | None = None) -> tuple[str, str]:
    """Its quoter and requester. Either may send a report or a cancel: then the names decide."""
    header = message.entry.header
    sent, received = (header.sender, header.target), (header.target, header.sender)
    if message.msg_type in FROM_QUOTER | FROM_REQUESTER:
        return sent if message.msg_type in FROM_QUOTER else received
    if like is None:
        like = _ends(other, message, sent)
    return max(sent, received, key=lambda ends: sum(map(_likeness, ends, like)))


@lru_cache(maxsize=10_000)
def _likeness(one: str, other: str) -> float:
    return SequenceMatcher(None, one[:64], other[:64]).ratio()


def _edits(message: Message, tag: int, place: Place, source: Message) -> Iterator[Edit]:
    standard = _STANDARD_TAG[place.role]
    read: set[int] = {standard}  # the tags that the lifecycle then looks in
    if place.role is Role.REQUEST and place.tag != standard:
        yield Option("request_alias_tag", place.tag)
        read.add(place.tag)
    elif place.role is Role.QUOTE:
        if place.msg_type in _MARKET_DATA:
            yield Option("market_data_quotes", True)
            read |= {Tag.QUOTE_ENTRY_ID, Tag.MD_ENTRY_ID}
        if place.tag not in QUOTE_TAGS:  # the quote needs it as a further name
            spare = [Tag.QUOTE_ID, Tag.BID_ID] if place.msg_type == "S" else [Tag.QUOTE_ENTRY_ID]
            name = next((one for one in spare if not source.values(one)), Tag.OFFER_ID)
            yield Copy(place.msg_type, int(name), place.tag)
    if tag not in read:
        yield Copy(message.msg_type, int(standard), tag)


def _is_no_accident(clue: Clue, value: bytes, message: Message, source: Message) -> bool:
    """Dealers' ids coincide, as do any two counters. Then the rest of the messages must agree."""
    for tag in (Tag.SECURITY_ID, Tag.SYMBOL):
        ours, theirs = (set(one.values(tag)) - _UNNAMED for one in (message, source))
        if ours and theirs:
            if ours.isdisjoint(theirs):
                return False
            break
    is_counter = value.isdigit() and len(value) <= _LONGEST_COUNTER
    is_other_id = clue.tag != clue.place.tag and bool(standard_name(clue.tag))
    if is_counter and is_other_id and clue.tag != _STANDARD_TAG[clue.place.role]:
        return _is_at_its_price(message, source) is True
    is_doubtful = is_counter or clue.likeness() < _AKIN
    is_hit = message.msg_type in HIT_TYPES and clue.place.role is Role.QUOTE
    return not (is_doubtful and is_hit and _is_at_its_price(message, source) is False)


def _is_at_its_price(message: Message, quote: Message) -> bool | None:
    """None if either has no price."""
    ours, theirs = _prices(message, (Tag.PRICE, Tag.LAST_PX)), _prices(quote, _QUOTED_PRICES)
    return not ours.isdisjoint(theirs) if ours and theirs else None


def _prices(message: Message, tags: tuple[int, ...]) -> set[Decimal]:
    try:
        numbers = [Decimal(one.decode("latin-1")) for tag in tags for one in message.values(tag)]
    except InvalidOperation:
        return set()
    return {number for number in numbers if number.is_finite() and number}
