"""What doctor concludes from a sample."""

import tomllib
from itertools import islice

from streams import simulator
from streams.doctor.findings import Severity
from streams.doctor.joining import check_proposals
from streams.doctor.sample import Sampled
from streams.doctor.traffic import check_decoding, check_keying
from streams.fix.framing.frames import split
from streams.fix.framing.header import read_header
from streams.fix.source import Source
from streams.learning.learner import learn
from streams.learning.sample import whole
from streams.settings import load_settings
from streams.settings.build import build_blueprint

BLUEPRINT = build_blueprint(load_settings())


def fix(msg_type: str, sender: str, target: str, body: str = "") -> bytes:
    return f"8=FIX.4.4|35={msg_type}|49={sender}|56={target}|{body}10=000|".encode()


def sample(*partitions: list[bytes]) -> list[Sampled]:
    tags = BLUEPRINT.data_tags
    return [
        Sampled(frame, read_header(frame.data, tags), Source("raw", number, offset), number, 0)
        for number, records in enumerate(partitions)
        for offset, record in enumerate(records)
        for frame in split(record, tags)
    ]


def suggested(messages: list[bytes], hubs=(), **parties: list[str]) -> dict[Severity, dict]:
    settings = load_settings(parties=parties, hubs=hubs)
    lesson = learn(whole(one.entry() for one in sample(messages)), settings)
    return {
        finding.severity: tomllib.loads("\n".join(finding.details)).get("parties")
        for finding in check_proposals(lesson)
    }


def test_decoded_skipped_and_dead_messages_add_up():
    messages = [fix("S", "A", "B", "117=Q|"), fix("0", "A", "B"), b"junk", b"more junk"]
    finding, *_ = check_decoding(sample(messages), BLUEPRINT)
    assert finding.severity is Severity.WARNING
    assert finding.text.startswith(
        "Of 4 messages, 1 decode, 1 are of types that are skipped, and 2"
    )
    assert finding.details[0].startswith("2 NOT_FIX, as at raw[0]@2")


def test_a_topic_with_no_fix_at_all_is_a_problem():
    (finding,) = check_decoding(sample([b"{}"]), BLUEPRINT)
    assert finding.severity is Severity.PROBLEM


def test_keying_by_sender_is_unsafe():
    split_link = sample([fix("R", "A", "B")], [fix("S", "B", "A")])
    (when_on,) = check_keying(split_link, BLUEPRINT, keyed_by_link=True)
    (when_off,) = check_keying(split_link, BLUEPRINT, keyed_by_link=False)
    assert (when_on.severity, when_off.severity) == (Severity.PROBLEM, Severity.OK)
    assert "would not be safe" in when_off.text


def test_keying_by_session_is_safe_only_until_parties_join_sessions():
    sessions = sample(*([fix("R", "US", bank), fix("S", bank, "US")] for bank in ("PX", "TRD")))
    joined = build_blueprint(load_settings(parties={"BANK": ["PX", "TRD"]}))
    assert next(check_keying(sessions, BLUEPRINT, keyed_by_link=True)).severity is Severity.OK
    assert next(check_keying(sessions, joined, keyed_by_link=True)).severity is Severity.PROBLEM


def test_one_direction_proves_nothing_about_keying():
    (finding,) = check_keying(sample([fix("S", "B", "A")]), BLUEPRINT, keyed_by_link=False)
    assert finding.severity is Severity.NOTE


CROSSED = [fix("S", "GS1", "US1", "117=Q7|55=EUR/USD|"), fix("D", "US2", "GS2", "117=Q7|11=C|")]


def test_an_order_on_another_session_joins_both_ends():
    parties = {"GS1": ["GS1", "GS2"], "US1": ["US1", "US2"]}
    assert suggested(CROSSED) == {Severity.WARNING: parties}
    assert suggested(CROSSED, **parties) == {Severity.OK: None}


def test_an_existing_party_is_extended():
    suggestion = suggested(CROSSED, BANK=["GS0", "GS1"], US=["US1", "US2"])
    assert suggestion == {Severity.WARNING: {"BANK": ["GS0", "GS1", "GS2"]}}


def test_dealers_whose_ids_coincide_are_not_one_party():
    quotes = [fix("S", "ONE", "US", f"117={number}|") for number in range(1, 9)]
    quotes += [fix("S", "TWO", "US", f"117={number}|") for number in range(3, 9)]
    hits = [fix("AJ", "US", "TWO", f"117={number}|694=1|") for number in range(1, 9)]
    assert suggested(quotes + hits) == {Severity.OK: None}


def test_names_alone_are_only_a_hint():
    heartbeats = [fix("0", name, "US") for name in ("BANK_PX", "BANK_TRD", "DEALER_A", "DEALER_B")]
    assert suggested(heartbeats) == {Severity.NOTE: {"BANK": ["BANK_PX", "BANK_TRD"]}}


def test_simulated_traffic_needs_no_parties():
    traffic = [message.data for message in islice(simulator.simulate(1), 1000, 3000)]
    clients = {
        read_header(one, BLUEPRINT.data_tags).sender for one in traffic if b"35=R\x01" in one
    }
    assert suggested(traffic, hubs=sorted(clients)) == {Severity.OK: None}
