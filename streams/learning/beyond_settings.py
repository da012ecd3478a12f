"""What is wrong with a log that no setting can mend."""

from collections import Counter
from collections.abc import Iterator
from typing import Final, NamedTuple

from streams.fix.dictionary.standard import standard_dictionary
from streams.fix.tags import Tag
from streams.fix.values import ABSENT
from streams.learning.clues import FROM_QUOTER, FROM_REQUESTER, field
from streams.learning.sample import Link, Message, link_of
from streams.learning.trial import NOTHING, Trial, joined
from streams.records.codes import Flag

_OF_DIALOGS: Final = (FROM_QUOTER | FROM_REQUESTER | {"AI", "Z"}) - {"W", "X", "8", "AE"}
_DECIDING_TAGS: Final = {
    "AI": (Tag.QUOTE_STATUS,),
    "b": (Tag.QUOTE_STATUS,),
    "CW": (Tag.QUOTE_ACK_STATUS,),
    "AJ": (Tag.QUOTE_RESP_TYPE,),
    "Z": (Tag.QUOTE_CANCEL_TYPE,),
    "S": (Tag.QUOTE_TYPE,),
    "8": (Tag.EXEC_TYPE, Tag.ORD_STATUS),
}
# The dictionary has the codes of all versions. These are the last that the earlier ones define.
_LAST_CODES: Final[dict[int, dict[str, int]]] = {
    Tag.QUOTE_STATUS: {"FIX.4.2": 5, "FIX.4.3": 10, "FIX.4.4": 15},
    Tag.QUOTE_RESP_TYPE: {"FIX.4.4": 6},
    Tag.QUOTE_CANCEL_TYPE: {"FIX.4.2": 4, "FIX.4.3": 4, "FIX.4.4": 4},
}
_OPENING: Final = 900_000_000  # microseconds: dialogs from before the log are over by then


class Flaw(NamedTuple):
    text: str
    details: list[str]
    is_harmful: bool  # or it touches only a few events


def flaws(trial: Trial) -> Iterator[Flaw]:
    one_way = _one_way(trial)
    if one_way:
        yield Flaw(
            "The log has only one direction of some sessions, so their dialogs cannot join."
            " Add the log of the other direction:",
            [f"from {sender} to {target} only" for sender, target in one_way.values()],
            True,
        )
    early, later = _unmatched(trial, set(one_way))
    if early:
        yield Flaw(
            "The capture starts in mid-dialog: its first messages name requests or quotes from"
            " before it. Add the log before this one, or expect their events to be flagged:",
            _counted(early),
            False,
        )
    if later:
        yield Flaw(
            "Some messages name requests or quotes that are not there, and no setting was found"
            " that joins them. Look for a session or a stretch of time that the log lacks:",
            _counted(later),
            False,
        )
    if codes := list(_strange_codes(trial)):
        yield Flaw(
            "Some codes are not in the FIX version of their messages. Only the venue's"
            " specification can say what they mean, which a map can then state (docs/venues.md):",
            codes,
            False,
        )


def _parties(trial: Trial, message: Message) -> Link:
    return link_of(*map(trial.party, message.link))


def _one_way(trial: Trial) -> dict[Link, tuple[str, str]]:
    """A stream of quotes that answer no request needs no other direction."""
    senders: dict[Link, set[tuple[str, str]]] = {}
    expecting: set[Link] = set()
    for message in trial.messages:
        header = message.entry.header
        link = _parties(trial, message)
        senders.setdefault(link, set()).add(
            (trial.party(header.sender), trial.party(header.target))
        )
        if message.msg_type in _OF_DIALOGS and all(link) and link not in expecting:
            is_stream = message.msg_type in ("S", "i", "Z") and not message.values(Tag.QUOTE_REQ_ID)
            expecting |= set() if is_stream else {link}
    return {link: min(senders[link]) for link in sorted(expecting) if len(senders[link]) == 1}


def _unmatched(trial: Trial, explained: set[Link]) -> tuple[list[Message], list[Message]]:
    """Those at the start of the log, and the rest."""
    flagged = {
        event.source.position
        for event in trial.events
        if event.flags and (Flag.NO_REQUEST in event.flags or Flag.NO_QUOTE in event.flags)
    }
    messages = [trial.messages[number] for number in sorted(flagged)]
    messages = [m for m in messages if _is_after_no_gap(m) and _parties(trial, m) not in explained]
    if not messages:
        return [], []
    scores = trial.scores(joined)
    start = trial.messages[0].entry.log_time
    # Where a session's messages of one type go on failing to join, the start is not the cause.
    last = {(one.link, one.msg_type): one for one in trial.messages if _is_after_no_gap(one)}
    failing = {
        kind
        for kind, count in Counter((one.link, one.msg_type) for one in messages).items()
        if count > 2 and scores.get(last[kind].number, NOTHING) == NOTHING
    }
    early: list[Message] = []
    later: list[Message] = []
    for one in messages:
        is_early = one.entry.log_time - start <= _OPENING
        (early if is_early and (one.link, one.msg_type) not in failing else later).append(one)
    return early, later


def _is_after_no_gap(message: Message) -> bool:
    """If not, what it names may be in the log, and only missing from the sample."""
    return message.has_context and message.unbroken_since == ABSENT


def _counted(messages: list[Message]) -> list[str]:
    first = {one.msg_type: one for one in reversed(messages)}
    return [
        f"{count:,} of 35={msg_type}, the first at {first[msg_type].source}"
        for msg_type, count in Counter(one.msg_type for one in messages).most_common()
    ]


def _strange_codes(trial: Trial) -> Iterator[str]:
    """One that a map of the settings looks at has been given its meaning."""
    fields = standard_dictionary().fields
    maps = [one for venue in trial.settings.venues.values() for one in venue.map]
    mapped = {(tag, code) for one in maps for tag, codes in one.when.items() for code in codes}
    found: dict[tuple[int, bytes, bytes], list[Message]] = {}
    for message in trial.messages:
        for tag in _DECIDING_TAGS.get(message.msg_type, ()):
            begin_string = message.entry.frame.data[2:32].partition(b"\x01")[0]
            for value in message.values(tag):
                found.setdefault((tag, value, begin_string), []).append(message)
    for (tag, value, begin_string), messages in found.items():
        code, version = value.decode("latin-1"), begin_string.decode("latin-1")
        plain = code.lstrip("0") or "0"
        if plain not in fields[tag].codes:
            verdict = "no version of FIX has it, so it changes nothing"
        elif version in _LAST_CODES.get(tag, {}) and int(plain) > _LAST_CODES[tag][version]:
            verdict = f"{version} does not have it, so it is read as in later versions"
        else:
            continue
        if (tag, code) not in mapped:
            place = f"{len(messages):,} with {field(tag)} {code}, the first at {messages[0].source}"
            yield f"{place}: {verdict}"
