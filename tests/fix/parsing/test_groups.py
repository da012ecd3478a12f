"""Which entry a field lands in, and what the core's lookups then find."""

import pytest

from streams.fix.values import ABSENT
from tests.fix.decoder import decode, extra, fix, quote, stock, warnings


def symbols(entries: list[dict]) -> list[str]:
    return [entry["Instrument"]["Symbol"] for entry in entries]


def parties(record: dict) -> list[tuple]:
    return [(party["PartyID"], party["PartyRole"]) for party in record["PartyIDs"]]


def test_nested_groups():
    record = decode(quote("453=2|448=A|802=2|523=x|523=y|452=1|448=B|452=3|133=2"))
    assert parties(record) == [("A", 1), ("B", 3)]
    assert [sub["PartySubID"] for sub in record["PartyIDs"][0]["PartySubIDs"]] == ["x", "y"]
    assert (record["OfferPx"], warnings(record)) == (2, [])


def test_members_in_another_order():
    record = decode(quote("453=2|452=1|448=A|448=B|452=3"))
    assert (parties(record), warnings(record)) == ([("A", 1), ("B", 3)], [])


def test_unknown_tag_stays_in_its_entry():
    record = decode(fix("R", "131=R|146=2|55=A|9000=x|9001=1|9001=2|54=1|55=B|9000=y"))
    first, second = record["RelatedSym"]
    assert (extra(first), first["Side"]) == ([(9000, "x"), (9001, "1"), (9001, "2")], "1")
    assert (extra(second), warnings(record)) == ([(9000, "y")], [])


def test_entries_that_start_with_an_unknown_tag():
    record = decode(fix("R", "131=R|146=2|9000=x|55=A|453=1|448=P|9000=y|55=B"))
    assert [extra(entry) for entry in record["RelatedSym"]] == [[(9000, "x")], [(9000, "y")]]
    assert symbols(record["RelatedSym"]) == ["A", "B"]


def test_group_goes_on_after_a_field_of_the_top_level():
    record = decode(fix("R", "146=2|55=A|131=R|54=1|55=B"))
    assert (symbols(record["RelatedSym"]), record["RelatedSym"][0]["Side"]) == (["A", "B"], "1")
    assert (record["QuoteReqID"], warnings(record)) == ("R", [])


def test_full_group_leaves_a_repeated_member_to_the_scope_above():
    record = decode(fix("6", "199=1|104=A|104=B"))
    assert (record["IOIQualifiers"][0]["IOIQualifier"], record["IOIQualifier"]) == ("A", "B")


def test_group_sent_in_two_parts():
    record = decode(quote("453=1|448=A|452=1|133=2|453=1|448=B|452=3"))
    assert (parties(record), warnings(record)) == ([("A", 1), ("B", 3)], [("REPEATED_TAG", 453)])


def test_empty_group_is_told_from_none():
    record = decode(quote("453=0|9000=x"))
    assert (record["PartyIDs"], extra(record)) == ([], [(453, "0"), (9000, "x")])
    assert warnings(record) == []


@pytest.mark.parametrize("version", ["FIX.4.0", "FIX.4.1", "FIX.4.4"])
def test_request_with_no_group_is_one_entry(version):
    record = decode(fix("R", "55=IBM|131=R|9000=x|54=1|38=100", version))
    (entry,) = record["RelatedSym"]
    assert (symbols([entry]), entry["Side"], entry["OrderQtyData"]["OrderQty"]) == (
        ["IBM"],
        "1",
        100,
    )
    assert extra(record) == [(9000, "x")]
    assert warnings(record) == ([("MISSING_FIELD", 146)] if version == "FIX.4.4" else [])


def test_repeat_in_a_request_with_no_group_makes_no_second_instrument():
    assert symbols(decode(fix("R", "131=R|55=IBM|54=1|54=2", "FIX.4.1"))["RelatedSym"]) == ["IBM"]


def test_cancel_with_its_instrument_in_the_body():
    assert symbols(decode(fix("Z", "117=Q|298=1|55=IBM"))["QuoteEntries"]) == ["IBM"]


def test_lookup_finds_tags_that_the_message_does_not_define():
    root = stock().parse(quote("453=1|448=A|9000=inner|9001=deep|133=2|9000=own|44=3")).root
    assert [root.text(9000), root.text(9001), root.integer(44)] == ["own", "deep", 3]
    assert (root.text(448), root.has(9063), root.integer(9002)) == (None, False, ABSENT)


def test_lookup_of_malformed_values():
    root = stock().parse(quote("133=x|62=x|64=x|537=x|58=")).root
    assert (root.decimal(133), root.text(58), root.has(58)) == (None, None, True)
    assert root.timestamp(62) == root.date(64) == root.integer(537) == ABSENT


def test_lookup_finds_a_body_instrument_at_either_level():
    root = stock().parse(fix("R", "131=R|55=IBM")).root
    assert root.text(55) == root.group(146)[0].text(55) == "IBM"


@pytest.mark.parametrize("msg_type", ["R", "UA"])
def test_group_that_the_message_does_not_define(msg_type):
    root = stock().parse(fix(msg_type, "131=R|453=2|448=A|452=1|448=B|452=35|146=1|55=X")).root
    found = [(entry.text(448), entry.integer(452)) for entry in root.loose_group(453)]
    assert (found, root.group(453)) == ([("A", 1), ("B", 35)], [])


def test_pairs_leave_out_the_members_of_entries():
    root = stock().parse(fix("S", "117=Q|453=1|448=A|9000=x|132=bad|9001=y")).root
    assert root.pairs()[7:-1] == [(117, b"Q"), (453, b"1"), (132, b"bad"), (9001, b"y")]
    assert root.group(453)[0].pairs() == [(448, b"A"), (9000, b"x")]


def test_pairs_give_a_body_instrument_its_count():
    assert stock().parse(fix("R", "131=R|55=X")).root.pairs()[7:-1] == [(131, b"R"), (146, b"1")]
