"""CompIDs that look like one party: its quotes go out on one session and are hit on another."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Final

from streams.doctor.findings import Finding, Severity
from streams.doctor.sample import Sampled
from streams.fix.faults import BadMessage
from streams.fix.tags import Tag
from streams.pipeline import Blueprint

_QUOTE: Final = "S"
_RESPONSES: Final = ("AJ", "D", "AB")
_PLACEHOLDERS: Final = ("0", "*", "NONE", "N/A", "[N/A]")
_SESSION_ROLE: Final = re.compile(
    r"[-_.](PX|MD|PRICES?|PRICING|QUOTES?|RFQ|TRD|TRADES?|TRADING|OE|ORD|ORDERS?)$", re.IGNORECASE
)

Pair = tuple[str, str]
Session = tuple[str, str]  # the quoter's CompID, and the requester's


def check_parties(
    sample: Sequence[Sampled], blueprint: Blueprint, parties: Mapping[str, Sequence[str]]
) -> Iterator[Finding]:
    known = [pair for comp_ids in parties.values() for pair in pairwise(comp_ids)]
    proven = list(_by_quote_ids(sample, blueprint))
    hinted = list(_by_names(sample))
    settled, with_proof = _groups(known), _groups(known + proven)
    certain = [group for group in with_proof if group not in settled]
    likely = [group for group in _groups(known + proven + hinted) if group not in with_proof]
    if certain:
        yield Finding(
            Severity.WARNING,
            "Quotes sent on one FIX session are answered on another, and will not join. Add this "
            "to the settings, and run doctor again:",
            _as_toml(certain, parties),
        )
    if likely:
        text = "By their names alone, these CompIDs may also be one party:"
        yield Finding(Severity.NOTE, text, _as_toml(likely, parties))
    if not certain and not likely:
        yield Finding(Severity.OK, "No CompIDs look as if they lack a [parties] entry.")


def _by_quote_ids(sample: Sequence[Sampled], blueprint: Blueprint) -> Iterator[Pair]:
    """Dealers' ids can coincide, so one other session must explain most of a session's hits."""
    quoted: dict[str, dict[Session, str | None]] = {}
    responses: list[tuple[Session, str, str | None]] = []
    for message, quote_id, symbol in _quote_ids(sample, blueprint):
        header = message.header
        if header.msg_type == _QUOTE:
            quoted.setdefault(quote_id, {})[header.sender, header.target] = symbol
        else:
            responses.append(((header.target, header.sender), quote_id, symbol))

    explained: Counter[Session] = Counter()
    crossings: Counter[tuple[Session, Session]] = Counter()
    for session, quote_id, symbol in responses:
        sources = quoted.get(quote_id, {})
        explained[session] += bool(sources)
        if session not in sources and session[::-1] not in sources:
            crossings.update(
                (session, source)
                for source, quoted_symbol in sources.items()
                if symbol == quoted_symbol or None in (symbol, quoted_symbol)
            )
    quoting = {session for sources in quoted.values() for session in sources}
    for (session, source), count in crossings.items():
        if count * 2 > explained[session] and (count > 1 or session not in quoting):
            yield from zip(session, source, strict=True)


def _quote_ids(
    sample: Sequence[Sampled], blueprint: Blueprint
) -> Iterator[tuple[Sampled, str, str | None]]:
    for message in sample:
        header = message.header
        if header.msg_type in (_QUOTE, *_RESPONSES) and header.sender and header.target:
            codec = blueprint.catalog.codec(header.sender, header.target)
            try:
                fields = codec.parse_leniently(message.frame.data).root
            except BadMessage:
                continue  # the check of decoding reports it
            quote_id = fields.text(Tag.QUOTE_ID)
            if quote_id and quote_id not in _PLACEHOLDERS:
                yield message, quote_id, fields.text(Tag.SYMBOL)


def _by_names(sample: Sequence[Sampled]) -> Iterator[Pair]:
    stems: dict[str, list[str]] = {}
    for comp_id in {name for it in sample for name in (it.header.sender, it.header.target) if name}:
        stems.setdefault(_SESSION_ROLE.sub("", comp_id), []).append(comp_id)
    for comp_ids in stems.values():
        yield from pairwise(comp_ids)


def _groups(pairs: Iterable[Pair]) -> list[list[str]]:
    """The sets of CompIDs that the pairs connect."""
    groups: dict[str, frozenset[str]] = {}
    for one, other in pairs:
        merged = frozenset({one, other, *groups.get(one, ()), *groups.get(other, ())})
        groups |= dict.fromkeys(merged, merged)
    return sorted(sorted(group) for group in set(groups.values()) if len(group) > 1)


def _as_toml(groups: list[list[str]], parties: Mapping[str, Sequence[str]]) -> tuple[str, ...]:
    entries: dict[str, list[str]] = {}
    for group in groups:
        named = (party for party, comp_ids in parties.items() if set(comp_ids) & set(group))
        stem = _SESSION_ROLE.sub("", group[0])
        is_free = stem and stem not in entries and stem not in parties
        entries[next(named, stem if is_free else group[0])] = group
    lines = (f"{json.dumps(name)} = {json.dumps(group)}" for name, group in entries.items())
    return ("[parties]", *lines)
