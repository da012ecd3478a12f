"""What a sample says of its sessions' delays and clocks. It may be of a topic or of a file."""

from collections.abc import Collection, Iterator, Sequence

from streams.doctor.findings import Finding, Severity, listed
from streams.doctor.sample import Sampled
from streams.doctor.traffic import outputs
from streams.metrics import timekeeping
from streams.pipeline import Blueprint
from streams.pipeline.log_time import Sender


def check_timing(sample: Sequence[Sampled], blueprint: Blueprint) -> Iterator[Finding]:
    found = timekeeping.Timekeeping()
    for output in outputs(sample, blueprint):
        found.add(output)
    if found.usual_skew:
        yield Finding(
            Severity.NOTE,
            f"Most sessions are stamped {timekeeping.ahead_or_behind(found.usual_skew)} against "
            "log time. That is so if they share a shipper or a producer, or if history was loaded.",
        )
    if found.sessions:
        yield Finding(
            Severity.WARNING,
            "Some sessions are late or skewed, so the expiries on their links will wait. Look for "
            "a log shipper that flushes seldom, and check the clocks. One that is stamped behind "
            "may be steadily late, and one that is stamped ahead may have a slow producer clock:",
            listed(found.worst_first()),
        )
    else:
        yield Finding(Severity.OK, "No session is late or skewed against the others.")


def check_timestamps(senders: Collection[Sender]) -> Iterator[Finding]:
    """`senders` are those of the clock that gave the sample its log time."""
    if errors := listed(timekeeping.describe_errors(senders)):
        text = "Some producers' clocks disagree with the rest. Set them right:"
        yield Finding(Severity.WARNING, text, errors)
    if strays := listed(timekeeping.describe_strays(senders)):
        text = (
            "Some timestamps are missing or far from their neighbours', and will not be used. "
            "Many from one session mean that its producer's clock is wrong:"
        )
        yield Finding(Severity.WARNING, text, strays)


def check_spread(sample: Sequence[Sampled]) -> Iterator[Finding]:
    partitions: dict[str, set[int]] = {}
    for message in sample:
        if message.header.msg_type:
            session = timekeeping.session_name(message.header.sender, message.header.target)
            partitions.setdefault(session, set()).add(message.partition)
    spread = (f"{name} is on {len(on)}" for name, on in partitions.items() if len(on) > 1)
    if details := listed(spread):
        yield Finding(
            Severity.WARNING,
            "Some sessions are spread over partitions, where Kafka does not keep their order. "
            "MsgSeqNum restores it only among records that arrive together. Key them by session:",
            details,
        )
