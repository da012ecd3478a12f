"""Decoding to Avro, against simplefix and fastavro on the same messages."""

import argparse
import statistics
import time
from collections.abc import Callable
from itertools import islice

from bench.baseline import Baseline
from streams.avro.catalog import Catalog
from streams.fix.framing.frames import split
from streams.fix.framing.wire import DataTags
from streams.fix.source import Source
from streams.simulator.traffic import simulate

TARGET = 15
OURS = "quote-streams: frame, parse, check, Avro"
THEIRS = "simplefix and fastavro"


def microseconds_each(job: Callable[[bytes], object], messages: list[bytes]) -> float:
    started = time.process_time()
    for message in messages:
        job(message)
    return (time.process_time() - started) / len(messages) * 1e6


def main(arguments: list[str]) -> bool:
    parser = argparse.ArgumentParser(prog="bench decode", description=__doc__)
    parser.add_argument("--messages", type=int, default=5000)
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args(arguments)

    catalog = Catalog()
    codec, data_tags = catalog.codec("", ""), DataTags(catalog.data_tags)
    baseline = Baseline({msg_type: catalog.schema(msg_type) for msg_type in catalog.names})
    source = Source("fix.raw", 0, 1)
    source_dict = source.as_dict()
    decoded = (sent.data for sent in simulate() if codec.parse(sent.data).msg_type in catalog.names)
    messages = list(islice(decoded, options.messages))
    jobs: dict[str, Callable[[bytes], object]] = {
        OURS: lambda data: codec.encode(codec.parse(split(data, data_tags)[0].data), source, b""),
        THEIRS: lambda data: baseline.to_avro(data, source_dict),
        "simplefix alone, with no Avro": baseline.parse,
    }
    for message in messages:
        if jobs[OURS](message) != jobs[THEIRS](message):
            raise SystemExit(f"The two write different bytes for {message!r}")

    rounds = [
        {name: microseconds_each(job, messages) for name, job in jobs.items()}
        for _ in range(options.rounds)
    ]
    medians = {name: statistics.median(times[name] for times in rounds) for name in jobs}
    size = statistics.mean(map(len, messages))
    print(f"Decode to Avro: {len(messages)} messages of {size:.0f} bytes, identical output")
    for name, micros in medians.items():
        print(f"  {name:42}{micros:8.1f} µs of CPU a message")
    ratio = medians[THEIRS] / medians[OURS]
    print(f"  {ratio:.0f} times as fast; the target is {TARGET}")
    return ratio >= TARGET
