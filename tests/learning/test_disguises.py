"""Simulated traffic, rewritten in a random mix of dialects, gives its own outcomes once learned."""

import random
from collections import Counter

import pytest

from streams import simulator
from streams.fix.framing.wire import with_envelope
from streams.learning.changes import Hub
from streams.logs import drive
from streams.pipeline import Pipeline
from streams.records.declared import OUTCOME
from streams.settings import Settings
from streams.settings.build import build_blueprint
from tests.learning.support import entries, lesson_of

DIALECTS = ["sessions", "quote tag", "inquiry id", "side", "market data"]
COMPARED = ["requested_at", "quote_req_id", "outcome", "side", "traded_price", "traded_quantity"]


def traffic(seed, seconds=40):
    sent = simulator.simulate(seed, rate=25, seconds=seconds, clients=2)
    return [(one.data, one.time) for one in sent]


def fields_of(data):
    return [field.split("=", 1) for field in data.decode().split("\x01")[2:-2]]


def real_hubs(log):
    asked = {}
    for message in (dict(fields_of(data)) for data, _ in log):
        if message["35"] == "R":
            asked.setdefault((message["49"], message["131"]), set()).add(message["56"])
    return sorted({client for (client, _), dealers in asked.items() if len(dealers) > 1})


def outcomes(log, settings):
    pipeline = Pipeline(build_blueprint(settings), records=False, final_outcomes=True)
    outputs = drive.replay(pipeline, [list(entries(log))], flush=True)
    found = (OUTCOME.as_dict(one) for output in outputs for one in output.outcomes)
    return Counter((*(one[name] for name in COMPARED), len(one["dealers"])) for one in found)


class Venue:
    """The dialects of one quoter. Each rewrites a message as a dict of its tags."""

    def __init__(self, name, dice):
        self.name = name
        self.dialects = dice.sample(DIALECTS, dice.randint(0, 3))
        self.quote_tag, self.inquiry_tag = map(str, dice.sample(range(5000, 30_000), 2))
        self.trading = dice.choice([f"{name}-TRD", f"{name}2", f"X{dice.randrange(10**6)}"])
        self.streams = set()

    def rewrite(self, fields):
        tags = dict(fields)
        kind, uses = tags["35"], self.dialects.__contains__
        if uses("market data") and (kind == "R" and "263" in tags):
            self.streams.add(tags["131"])
        if kind == "S" and tags.get("131") in self.streams:
            return _as_market_data(tags)
        if uses("side"):
            fields = [[t, {"1": "2", "2": "1"}.get(v, v) if t == "54" else v] for t, v in fields]
        if uses("quote tag") and kind == "D":
            fields = [[self.quote_tag if tag == "117" else tag, value] for tag, value in fields]
        if uses("inquiry id") and "131" in tags and kind in ("R", "S", "AG", "Z"):
            fields = [field for field in fields if field[0] != "131" or kind == "R"]
            fields.append([self.inquiry_tag, "I" + tags["131"][::-1]])
        if uses("sessions") and kind in ("D", "AJ", "8"):
            fields = [
                [t, self.trading if t in ("49", "56") and v == self.name else v] for t, v in fields
            ]
        return fields


def _as_market_data(tags):
    fields = [["35", "W"], *([tag, tags[tag]] for tag in ("49", "56", "34", "52", "55"))]
    fields += [["262", tags["131"]], ["268", "2"]]
    for side, price, size in (("0", "132", "134"), ("1", "133", "135")):
        fields += [["269", side], ["270", tags[price]], ["271", tags[size]]]
        fields += [["126", tags["62"]], ["299", tags["117"]]]
    return fields


def disguised(log, seed):
    dice, venues = random.Random(seed), {}
    clients = {dict(fields_of(data))["49"] for data, _ in log if b"\x0135=R\x01" in data}
    for data, time in log:
        fields = fields_of(data)
        (name,) = {value for tag, value in fields if tag in ("49", "56")} - clients
        venue = venues.get(name) or venues.setdefault(name, Venue(name, dice))
        body = "".join(f"{tag}={value}\x01" for tag, value in venue.rewrite(fields))
        yield with_envelope(b"FIX.4.4", body.encode()), time


@pytest.mark.parametrize("seed", range(1, 4))
def test_the_undisguised_outcomes_are_recovered(seed):
    log = traffic(seed, seconds=100)
    plain, hidden = Settings(hubs=real_hubs(log)), list(disguised(log, seed))
    wanted = outcomes(log, plain)
    assert outcomes(hidden, plain) != wanted
    got = outcomes(hidden, lesson_of(hidden).settings)
    assert (got - wanted, wanted - got) == ({}, {})


@pytest.mark.parametrize(("seed", "size"), [(1, 30_000), (2, 30_000), (3, 900), (4, 600)])
def test_plain_traffic_needs_only_its_hubs(seed, size):
    log = traffic(seed, seconds=80)[200:]
    lesson = lesson_of(log, size=size)
    assert all(isinstance(change, Hub) for one in lesson.advice for change in one.changes)
    assert sorted(lesson.settings.hubs) == real_hubs(log)
