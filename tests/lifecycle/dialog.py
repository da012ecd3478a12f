"""Dialogs written as text, and a way to run them through the pipeline.

A `.cases` file holds blocks like this one:

    case a-quote-expires
    flush                                   fire every deadline at the end
    version FIX.4.2                         BeginString; FIX.4.4 by default
    toml [parties]                          a line of the settings file
    0.05 BANK>FUND S 117=Q1|132=1|62=@5     seconds, sender>target, MsgType, fields
    again                                   the previous message, byte for byte
    = EXPIRED quote_id=Q1 time=@5           the next event, and fields that it must have

`@5` is five seconds after START. The events listed are all the events, in order, and each has no
flags but those that `flags=A,B` lists. A case can instead say only what matters, in any order:

    + TRADED quote_id=Q1 flags=STALE        some event is like this; `count=2` says how many
    - * flags=NO_QUOTE                      none is; `*` is any type
    outcome TRADED dealers=ELM,ASH          these lines are all of the final outcomes
    trade TRADED panel=ELM:1.1,ASH:1.2      and these are all of the final trades
    repeat 5 60                             the dialog 5 times, 60 s apart; {n} numbers its ids
"""

import functools
import re
import shlex
import tomllib
from collections import Counter
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from pathlib import Path

from streams.fix.framing.frames import Frame
from streams.fix.framing.header import read_header
from streams.fix.framing.wire import with_envelope
from streams.fix.source import file_line
from streams.fix.values import ABSENT
from streams.logs.entries import Entry
from streams.logs.timing import Timing
from streams.pipeline import Pipeline
from streams.records.declared import EVENT, OUTCOME, TRADE
from streams.settings import Settings
from streams.settings.build import build_blueprint

START = datetime(2026, 3, 2, 10, tzinfo=UTC)
START_US = int(START.timestamp()) * 1_000_000
PRESENT = START_US + 200 * 86_400_000_000
CASES = Path(__file__).with_name("cases")

_HEADER_TAGS = {"34", "43", "52", "115", "122", "128", "1128"}


def moment(seconds):
    return START + timedelta(microseconds=int(Decimal(str(seconds)) * 1_000_000))


@dataclass
class Dialog:
    name: str = ""
    version: str = "FIX.4.4"
    flush: bool = False
    toml: str = ""
    messages: list = field(default_factory=list)
    expected: list = field(default_factory=list)
    some: list = field(default_factory=list)
    outcomes: list = field(default_factory=list)
    trades: list = field(default_factory=list)
    lines: list = field(default_factory=list)
    strays: set = field(default_factory=set)
    sent: Counter = field(default_factory=Counter)

    def add(self, line):
        word, _, rest = line.strip().partition(" ")
        if word == "flush":
            self.flush = True
        elif word == "version":
            self.version = rest
        elif word == "toml":
            self.toml += rest + "\n"
        elif word == "again":
            self.messages.append(self.messages[-1])
        elif word == "=":
            self.expected.append({"flags": ""} | _expectation("type", rest))
        elif word in ("+", "-"):
            self.some.append(_expectation("type", rest) | ({"count": "0"} if word == "-" else {}))
        elif word == "outcome":
            self.outcomes.append({"count": "1"} | _expectation("outcome", rest))
        elif word == "trade":
            self.trades.append({"count": "1"} | _expectation("status", rest))
        elif word == "repeat":
            self._repeat(*map(int, rest.split()))
        elif word and not word.startswith("#"):
            self.lines.append(line.strip())
            self.messages.append(self._message(line))

    def _repeat(self, times, gap):
        self.sent.clear()
        self.messages = [
            self._message(_later(line, number * gap).replace("{n}", str(number)))
            for number in range(times)
            for line in self.lines
        ]

    def _message(self, line):
        seconds, route, msg_type, *rest = line.split(None, 3)
        sender, target = route.split(">")
        self.sent[route] += 1
        given = [pair.split("=", 1) for pair in rest[0].split("|")] if rest else []
        header = {"35": msg_type, "49": sender, "56": target}
        header |= {"34": str(self.sent[route]), "52": f"@{seconds}"}
        header |= {tag: value for tag, value in given if tag in _HEADER_TAGS}
        fields = [pair for pair in header.items() if pair[1]]
        fields += [pair for pair in given if pair[0] not in _HEADER_TAGS]
        body = "".join(f"{tag}={_wire(value)}\x01" for tag, value in fields)
        return with_envelope(self.version.encode(), body.encode())

    def log(self):
        """Each message with its log time, as a file has it."""
        timing, data_tags = Timing(), blueprint(self.toml).data_tags
        for data in self.messages:
            header = read_header(data, data_tags)
            stamp = header.time if header.sending_time == ABSENT else header.sending_time
            stamp = stamp if stamp < PRESENT else ABSENT
            timing.add([Entry(Frame(data, data), file_line("", 0), stamp, header)])
        entries = timing.take(True)
        self.strays = {entry.frame.data for entry in entries if entry.is_stray}
        return [(entry.frame.data, entry.log_time) for entry in entries]


def _expectation(key, text):
    kind, *pairs = shlex.split(text)
    return ({} if kind == "*" else {key: kind}) | dict(pair.split("=", 1) for pair in pairs)


def _later(line, seconds):
    return re.sub(r"(^|@)([\d.]+)", lambda time: f"{time[1]}{Decimal(time[2]) + seconds}", line)


def _wire(value):
    return f"{moment(value[1:]):%Y%m%d-%H:%M:%S.%f}"[:-3] if value.startswith("@") else value


def dialog(text, name=""):
    parsed = Dialog(name)
    for line in text.splitlines():
        parsed.add(line)
    return parsed


def read_cases(pattern="*.cases"):
    texts = [path.read_text(encoding="utf-8") for path in sorted(CASES.glob(pattern))]
    blocks = [block.partition("\n") for text in texts for block in text.split("\ncase ")[1:]]
    return [dialog(body, name) for name, _, body in blocks]


@functools.cache
def blueprint(toml=""):
    return build_blueprint(Settings.model_validate(tomllib.loads(toml)))


class Run:
    """A pipeline, with all that it has given and the changelog that it would have left."""

    def __init__(self, toml="", **options):
        self._new = lambda: Pipeline(blueprint(toml), records=False, **options)
        self.pipeline = self._new()
        self.outputs = []
        self.changelog = {}
        self.lines = 0
        self.between_batches = lambda run: None

    def send(self, data, log_time, received=PRESENT):
        self.lines += 1
        frame, source = Frame(data, data), file_line("dialog.fix", self.lines)
        self._repeat(lambda: self.pipeline.process(frame, source, log_time, received))

    def tick(self, log_time):
        self._repeat(lambda: self.pipeline.advance(log_time))

    def finish(self, flush=False):
        self._repeat(lambda: self.pipeline.finish(flush))

    def restart(self):
        self.pipeline = self._new()
        for key, value in self.changelog.items():
            self.pipeline.load(key, value)
        self.pipeline.loaded()

    def commit(self):
        self.outputs.append(self.pipeline.take())
        for key, value in self.pipeline.changes():
            if value is None:
                del self.changelog[key]
            else:
                self.changelog[key] = value

    def _repeat(self, call):
        while not call():
            self.commit()
            self.between_batches(self)
        self.commit()

    @property
    def events(self):
        return [EVENT.as_dict(event) for output in self.outputs for event in output.events]

    @property
    def outcomes(self):
        return [OUTCOME.as_dict(outcome) for output in self.outputs for outcome in output.outcomes]

    @property
    def trades(self):
        return [TRADE.as_dict(trade) for output in self.outputs for trade in output.trades]


def play(script, after_each=lambda run: None, **options):
    script = dialog(script) if isinstance(script, str) else script
    run = Run(script.toml, **options)
    for data, log_time in script.log():
        run.send(data, log_time, log_time if data in script.strays else PRESENT)
        after_each(run)
        run.tick(log_time)
    run.finish(script.flush)
    return run


def assert_events(events, expected):
    assert [event["type"] for event in events] == [wanted["type"] for wanted in expected]
    for event, wanted in zip(events, expected, strict=True):
        got = {name: event[name] for name in wanted} | {"flags": set(event["flags"])}
        assert got == {name: _typed(name, text, event[name]) for name, text in wanted.items()}


def assert_among(records, wanted, are_all=False):
    for like in wanted:
        found = sum(_is_like(record, like) for record in records)
        shown = [{name: record.get(name) for name in like} for record in records]
        assert found == int(like["count"]) if "count" in like else found, (like, shown)
    assert not are_all or len(records) == sum(int(like["count"]) for like in wanted)


def _is_like(record, like):
    def holds(name, text):
        if name == "flags":
            return _typed(name, text, None) <= set(record[name])
        if name == "panel":
            rows = [row.split(":") for row in text.split(",") if row]
            return [[row["dealer"], row["level"]] for row in record[name]] == [
                [dealer, Decimal(level)] for dealer, level in rows
            ]
        if name == "dealers":
            return sorted(row["dealer"] for row in record[name]) == sorted(text.split(","))
        return record[name] == _typed(name, text, record[name])

    return all(holds(name, text) for name, text in like.items() if name != "count")


def _typed(name, text, like):
    if name == "flags":
        return set(filter(None, text.split(",")))
    if text == "null":
        return None
    if text.startswith("@"):
        return moment(text[1:])
    if isinstance(like, date):
        return date.fromisoformat(text)
    return type(like)(text) if isinstance(like, Decimal | int) else text
