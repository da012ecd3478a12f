"""Fuzzes the whole input path: framing, the header, the parser and the writer.

    python -m tests.fix.fuzz --seconds 600 --seed 1

Every message that decodes is read back with fastavro and checked against `oracle`.
"""

import argparse
import gzip
import random
import re
import time
from collections import Counter
from itertools import islice

from streams.avro.catalog import DEFAULT_TYPES
from streams.avro.reader import to_json
from streams.compiled import is_compiled
from streams.fix.faults import BadMessage
from streams.fix.framing.frames import split
from streams.fix.framing.header import header_only, read_header
from streams.fix.framing.wire import DataTags, with_envelope
from streams.fix.parsing.message import Fields
from streams.fix.passwords import mask_passwords
from streams.records.dead_letter import DeadLetter
from streams.simulator.traffic import simulate
from tests.fix.decoder import SOURCE, Decoder, is_group, scope_fields
from tests.fix.oracle import assert_nothing_lost, pairs_of

SLOW_SECONDS = 5.0  # of CPU, for one input: a hang
PASSWORD = b"hunter2"
TYPES = (*DEFAULT_TYPES, "A", "BE")
DELIMITERS = (b"|", b" | ", b"^A", b"^", b"\\001", b"\\x01", b"\\u0001", b" ", b"<SOH>")
WRAPPERS = (b"20240115-10:30:00.000 : %b\r\n", b'{"fix": "%b"}\n', b'1,"%b",x\n', b"\xef\xbb\xbf%b")
EDGES = [b"%d" % (sign * 2**bits + nudge) for bits in (7, 31, 32, 60, 62, 63, 64, 127)
         for sign in (1, -1) for nudge in (-1, 0, 1)] + [
    b"", b"0", b"-0", b"Y", b".", b"-", b"1.", b"-.5", b"1e-18", b"1E19", b"1e20", b"9e999999999",
    b"9" * 18, b"9" * 19, b"." + b"9" * 18, b"9" * 20 + b"." + b"9" * 18, b"0" * 5000 + b"1",
    b"00010101", b"00000101", b"20230229", b"99991231-23:59:60", b"00010101-00:00:00",
    b"20161231-23:59:60.999999999999", b"20240115-10:30:00.", b"\xff\xfe", b"\xed\xa0\x80",
    b"\xc3\xa9", b"\x00", b"8=FIX.4.4", b"utf-16", b"ISO-2022-JP", b"a=b", b"a|b", b'"', b"\n",
    b"8=FIX.4.4|",
]  # fmt: skip


class Fuzzer:
    def __init__(self, seed: int) -> None:
        self.rng = random.Random(seed)
        self.decoder = Decoder(extra_types=TYPES)
        self.codec = self.decoder.catalog.codec("", "")
        self.pairs = self.decoder.catalog.data_tags
        self.data_tags = DataTags(self.pairs)
        self.traffic = [sent.data for sent in islice(simulate(seed), 300)]
        self.members: dict[int, list[dict]] = {}
        self.outcomes: Counter[str] = Counter()

    def step(self) -> None:
        record = self.record()
        started = time.process_time()
        try:
            self.check(record)
            assert time.process_time() - started < SLOW_SECONDS, "too slow"
        except BaseException as error:
            error.add_note(f"input: {record!r}")
            raise

    def value(self, avro_type: str) -> bytes:
        rng = self.rng
        if rng.random() < 0.2:
            return rng.choice(EDGES)
        if avro_type == "decimal":
            number = rng.getrandbits(rng.randint(1, 70))
            return b"%b%d.%d" % (rng.choice((b"", b"-")), *divmod(number, 10 ** rng.randint(0, 19)))
        day = b"%04d%02d%02d" % (rng.randint(0, 9999), rng.randint(1, 12), rng.randint(1, 31))
        if avro_type == "timestamp-micros":
            clock = rng.randint(0, 24), rng.randint(0, 60), rng.randint(0, 60)
            return day + b"-%02d:%02d:%02d.%d" % (*clock, rng.getrandbits(rng.randint(1, 41)))
        return day if avro_type == "date" else b"%d" % rng.getrandbits(rng.choice((2, 2, 30, 64)))

    def scope(self, fields: dict, depth: int = 0) -> list[bytes]:
        if id(fields) not in self.members:
            members = [field for _, field in scope_fields(fields)]
            self.members[id(fields)] = members + [f for f in members if is_group(f)] * 3
        wire = []
        for field in self.rng.choices(self.members[id(fields)], k=self.rng.randint(1, 12 >> depth)):
            tag = field["fixTag"]
            if tag in self.pairs:
                data = self.rng.randbytes(3) + self.rng.choice((b"", b"\x01", b"\x0110=000\x01"))
                wire += [b"%d=%d" % (tag, len(data)), b"%d=%b" % (self.pairs[tag], data)]
            elif not is_group(field):
                wire.append(b"%d=%b" % (tag, self.value(field["type"])))
            elif depth < 3:
                entries = [
                    self.scope(field["type"], depth + 1) for _ in range(self.rng.randint(0, 3))
                ]
                wire += [b"%d=%d" % (tag, len(entries)), *(f for entry in entries for f in entry)]
        return wire

    def message(self) -> bytes:
        rng = self.rng
        if rng.random() < 0.3:
            wire = rng.choice(self.traffic).split(b"\x01")[2:-2]
        else:
            msg_type = rng.choice(TYPES)
            wire = [b"35=" + msg_type.encode(), *self.scope(self.decoder.linked_schema(msg_type))]
        for _ in range(rng.choice((0, 1, 2, 5))):
            field = rng.choice(wire)
            changed = field.partition(b"=")[0] + b"=" + rng.choice(EDGES)
            stray = b"%d=x" % rng.getrandbits(rng.randint(1, 34))
            at = rng.randint(1, len(wire))
            wire[at : at + rng.randint(0, 1)] = [
                rng.choice((field, changed, stray, rng.choice(EDGES)))
            ]
        version = rng.choice((b"FIX.4.0", b"FIX.4.2", b"FIX.4.4", b"FIXT.1.1", b"IMIX.1.0"))
        return with_envelope(version, b"\x01".join(wire) + b"\x01")

    def record(self) -> bytes:
        rng = self.rng
        record = b"".join(self.message() for _ in range(rng.choice((1, 1, 1, 2))))
        if rng.random() < 0.05:
            at = record.index(b"\x01", record.index(b"35=")) + 1
            record = record[:at] + b"554=" + PASSWORD + b"\x01" + record[at:]
        else:
            record = self.damage(record)
        if rng.random() < 0.3:
            record = record.replace(b"\x01", rng.choice(DELIMITERS))
        if rng.random() < 0.2:
            record = rng.choice(WRAPPERS) % record
        if rng.random() < 0.04:
            record = rng.choice((gzip.compress(record), record.decode("latin-1").encode("utf-16")))
        return record if rng.random() < 0.9 else record[: rng.randrange(len(record) + 1)]

    def damage(self, record: bytes) -> bytes:
        rng = self.rng
        for _ in range(rng.choice((0, 0, 1, 3))):
            at, other = rng.randrange(len(record) + 1), rng.randrange(len(record) + 1)
            patch = rng.choice((b"", rng.randbytes(1), rng.choice(EDGES), record[other:][:40]))
            record = record[:at] + patch + record[at + rng.choice((0, 1, 9)) :]
        return record

    def check(self, record: bytes) -> None:
        for frame in split(record, self.data_tags):
            read_header(frame.data, self.data_tags)
            assert PASSWORD not in header_only(frame.data, self.data_tags)
            try:
                message = self.codec.parse(frame.data)
            except BadMessage as error:
                original = mask_passwords(frame.original)
                letter = DeadLetter(error.reason, error.detail, original, SOURCE, None)
                assert PASSWORD not in letter.to_avro_within(b"", 10_000)
                self.outcomes[error.reason.value] += 1
                continue
            look_up_everything(message.root)
            assert PASSWORD not in message.data
            if not re.search(rb"554=|925=|140[24]=|96=", frame.data):
                assert message.data == frame.data
            if message.msg_type in TYPES:
                self.check_record(frame.data, message.data, message.msg_type)
            self.outcomes["decoded" if message.msg_type in TYPES else "skipped"] += 1

    def check_record(self, data: bytes, masked: bytes, msg_type: str) -> None:
        record = self.decoder.record(data)
        fields = self.decoder.linked_schema(msg_type)
        assert_nothing_lost(pairs_of(masked, self.pairs), fields, record, self.pairs)
        if record["MessageEncoding"]:
            to_json(record)


def look_up_everything(fields: Fields) -> None:
    for tag, _ in fields.pairs():
        for lookup in (fields.text, fields.integer, fields.decimal, fields.timestamp, fields.date):
            lookup(tag)
        fields.loose_group(tag)
        for entry in fields.group(tag):
            look_up_everything(entry)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    fuzzer = Fuzzer(options.seed)
    deadline = time.monotonic() + options.seconds
    while time.monotonic() < deadline:
        fuzzer.step()
    build = "compiled" if is_compiled() else "interpreted"
    print(f"No finding, {build}, in {time.process_time():.0f} s of CPU: {dict(fuzzer.outcomes)}")


if __name__ == "__main__":
    main()
