"""What a sample of the raw topic says: how much decodes, and how it is keyed."""

from collections import Counter
from collections.abc import Iterator, Sequence

from streams.doctor.findings import Finding, Severity, some_of
from streams.doctor.sample import Sampled
from streams.kafka.log.raw import LogItem
from streams.pipeline import Blueprint, Output, Pipeline
from streams.replay.drive import apply


def check_decoding(sample: Sequence[Sampled], blueprint: Blueprint) -> Iterator[Finding]:
    warnings: Counter[str] = Counter()
    faults: Counter[str] = Counter()
    examples: dict[str, str] = {}
    skipped = 0
    for output in outputs(sample, blueprint):
        warnings.update(output.warnings)
        skipped += output.skipped
        for letter in output.dead_letters:
            faults[letter.reason] += 1
            examples.setdefault(letter.reason, f"{letter.source}: {letter.detail}")

    decoded = len(sample) - skipped - faults.total()
    severity = Severity.WARNING if faults or not decoded else Severity.OK
    yield Finding(
        Severity.PROBLEM if faults.total() == len(sample) else severity,
        f"Of {len(sample):,} messages, {decoded:,} decode, {skipped:,} are of types that are "
        f"skipped, and {faults.total():,} would be dead letters.",
        tuple(f"{count:,} {fault}, as at {examples[fault]}" for fault, count in faults.items()),
    )
    if warnings:
        counts = ", ".join(f"{count:,} {code}" for code, count in warnings.most_common())
        yield Finding(Severity.NOTE, f"Warnings on messages that decode: {counts}.")


def outputs(sample: Sequence[Sampled], blueprint: Blueprint) -> Iterator[Output]:
    pipeline = Pipeline(blueprint, outcomes=False, durable=False)
    items = (LogItem(one.frame, one.source, one.log_time, one.log_time) for one in sample)
    return apply(pipeline, items)


def check_keying(
    sample: Sequence[Sampled], blueprint: Blueprint, *, keyed_by_link: bool
) -> Iterator[Finding]:
    partitions: dict[bytes, set[int]] = {}
    directions: set[tuple[bytes, str]] = set()
    for message in sample:
        if message.header.msg_type:
            route = blueprint.route(message.header.sender, message.header.target)
            partitions.setdefault(route.partition_key, set()).add(message.partition)
            directions.add((route.partition_key, message.header.sender))

    spread = [key.decode(errors="replace") for key, seen in partitions.items() if len(seen) > 1]
    if spread:
        cause = f"several partitions carry {some_of(spread)}"
        if keyed_by_link:
            yield Finding(Severity.PROBLEM, f"keyed_by_link is not safe: {cause}. Turn it off.")
        else:
            yield Finding(Severity.OK, f"keyed_by_link is off, and would not be safe: {cause}.")
    elif len(directions) == len(partitions):
        yield Finding(
            Severity.NOTE,
            "The sample has no link in both directions, so it cannot vouch for keyed_by_link.",
        )
    else:
        yield Finding(
            Severity.OK,
            f"keyed_by_link {'is' if keyed_by_link else 'would be'} safe for this sample and "
            "these [parties]: each link keeps to one partition.",
        )
