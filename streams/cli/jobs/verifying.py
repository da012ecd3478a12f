"""`replay --verify`: the differences on standard output, and what was compared after them."""

import json
from collections import Counter
from collections.abc import Iterator

from streams.avro.reader import Record, to_json
from streams.cli.display.printing import discard_output
from streams.cli.display.terminal import note, paragraph, progress
from streams.cli.display.text import counted, safe
from streams.cli.jobs.topic_input import open_span
from streams.errors import UserError
from streams.pipeline import Blueprint
from streams.replay.bounds import Range
from streams.replay.scratch import scratch_database
from streams.replay.verify.comparison import TABLES
from streams.replay.verify.differences import Difference, Verdict
from streams.replay.verify.job import Verification
from streams.settings import Settings


def verify(asked: Range, settings: Settings, blueprint: Blueprint, *, as_json: bool) -> bool:
    """Whether the replay and the service agree."""
    with open_span(asked, settings) as (cluster, span), scratch_database(TABLES) as database:
        job = Verification(cluster, blueprint, span, database)
        with progress("Verifying", job.size()) as advance:
            job.run(advance)
        if job.coverage.is_behind and not job.comparison.messages:
            raise UserError(
                f"There is nothing to compare with: {settings.app_id} has not yet committed any "
                "of this range. Check that the service is running, and try again."
            )
        found: dict[str, Counter[Verdict]] = {"event": Counter(), "trade": Counter()}
        for difference in job.comparison.differences():
            found[difference.kind][difference.verdict] += 1
            if not _print(_as_json(difference) if as_json else _as_text(difference)):
                return False
    note()
    note(
        f"{counted(job.comparison.messages, 'message')} replayed against {job.topic}: "
        f"{counted(job.comparison.equal, 'event')} equal, {_counts(found['event'])}."
    )
    for remark in (*_on_trades(job, found["trade"]), *_remarks(job, found["event"])):
        paragraph(remark)
    return not any(found.values())


def _counts(found: Counter[Verdict]) -> str:
    return ", ".join(f"{found[one]:,} {one}" for one in Verdict) if found else "no differences"


def _on_trades(job: Verification, found: Counter[Verdict]) -> Iterator[str]:
    trades = job.comparison.trades
    if job.why_no_trades is not None:
        yield f"Trades were not compared. {job.why_no_trades}"
        return
    if trades.equal or found:
        equal = counted(trades.equal, "trade")
        yield f"Against {job.trades_topic}: {equal} equal, {_counts(found)}."
    for count, which in (
        (trades.of_old_dialogs, "of dialogs or quotes from before the warm-up"),
        (trades.before_topic, f"from before the first that {job.trades_topic} holds"),
        (trades.compacted, "that the service revised after the replay's end"),
    ):
        if count:
            yield f"Not compared: {counted(count, 'trade')} {which}."


def _print(line: str) -> bool:
    """A reader that has gone, such as `head`, must not turn the exit status into success."""
    try:
        print(line, flush=True)
    except BrokenPipeError:
        discard_output()
        return False
    return True


def _remarks(job: Verification, found: Counter[Verdict]) -> Iterator[str]:
    if old := job.comparison.of_old_dialogs:
        yield (
            f"Not compared: {counted(old, 'event')} of dialogs that began before the warm-up. "
            "A longer --warm-up takes them in."
        )
    if job.coverage.is_behind:
        yield "Not compared: the end of the range, which the service has not yet committed."
    if job.coverage.order_is_lost:
        yield (
            "The by-link topic no longer holds this range, so the raw topic's timestamps gave the "
            "order. A record that arrived late may show as a difference."
        )
    if found[Verdict.EXTRA] and job.may_have_lost:
        yield f"Retention may have deleted part of this range from {job.topic}: it shows as extra."


def _as_json(difference: Difference) -> str:
    return to_json(
        {
            "difference": difference.verdict.value,
            "record": difference.kind,
            "fields": difference.fields(),
            "published": difference.published,
            "replayed": difference.replayed,
        }
    )


def _as_text(difference: Difference) -> str:
    event = _plain(difference.record)
    ids = (event[name] for name in ("quote_req_id", "quote_id", "quote_entry_id", "symbol"))
    words = [
        f"{difference.verdict:<9}",
        event["time"],
        event["type"] if difference.kind == "event" else f"trade {event['status']}",
        f"{event['requester']}/{event['quoter']}",
        *filter(None, ids),
        "{topic}[{partition}]@{offset}".format_map(event["source"]),
    ]
    replayed = _plain(difference.replayed or {})
    changes = [
        f"    {name}: published {json.dumps(event[name])}, replayed {json.dumps(replayed[name])}"
        for name in difference.fields()
    ]
    return "\n".join(map(safe, ["  ".join(words), *changes]))


def _plain(event: Record) -> Record:
    plain: Record = json.loads(to_json(event))
    return plain
