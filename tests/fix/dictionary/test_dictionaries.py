"""A counterparty's QuickFIX dictionary, and message types that are switched on."""

import io
from datetime import date
from decimal import Decimal

import fastavro
import pytest

from streams.avro.catalog import Catalog
from streams.errors import DictionaryWarning, UserError
from tests.fix.decoder import Decoder, extra, fix, quote, stock, warnings
from tests.fix.venues import with_dictionaries


@pytest.fixture(scope="module")
def venues(tmp_path_factory) -> Decoder:
    return with_dictionaries(tmp_path_factory.mktemp("dictionaries"), extra_types=["UA"])


def test_custom_fields_are_named_and_typed(venues):
    record = venues.record(
        quote("5001=20240117|5002=1|44=1.5|5005=FX|5004=LDN|64=20240118"), "BANK"
    )
    assert [record[name] for name in ("Fixing", "Tier", "Price", "Desk", "SettlDate")] == [
        *(date(2024, 1, 17), 1, Decimal("1.5"), "LDN", date(2024, 1, 18))
    ]
    assert record["Instrument"]["F360T_Product"] == "FX"
    assert (extra(record), warnings(record)) == ([], [])


def test_custom_groups(venues):
    record = venues.record(quote("6000=2|6001=1.5|6002=1|6003=x|6001=2|5002=1"), "BANK")
    found = [(band["BandPx"], len(band["BandNotes"])) for band in record["Bands"]]
    assert (found, warnings(record)) == ([(Decimal("1.5"), 1), (2, 0)], [])


def test_custom_field_in_a_standard_group(venues):
    record = venues.record(fix("R", "131=R|146=2|55=A|5001=20240117|55=B"), "BANK")
    assert [entry["Fixing"] for entry in record["RelatedSym"]] == [date(2024, 1, 17), None]


def test_custom_data_field(venues):
    assert venues.catalog.data_tags[20010] == 20020
    assert venues.record(quote("20010=3|20020=a|b"), "BANK")["Blob"] == b"a\x01b"


def test_header_field_is_typed_in_messages_that_the_dictionary_leaves_out(venues):
    assert venues.record(fix("Z", "5004=LDN|298=4"), "BANK")["Desk"] == "LDN"


def test_its_codes_and_required_fields_count(venues):
    assert warnings(venues.record(quote("537=99"), "BANK")) == [("MISSING_FIELD", 5002)]
    assert warnings(venues.record(quote("537=0|5002=3"), "BANK")) == [("UNKNOWN_CODE", 5002)]
    assert warnings(venues.record(quote("537=99"), "BROKER")) == [("UNKNOWN_CODE", 537)]


def test_two_venues_use_one_tag_differently(venues):
    record = venues.record(quote("5001=0.5|5002=gold|44=2|6000=1|6001=wide"), "BROKER")
    assert (record["Markup"], record["Fixing"], record["Price"]) == (Decimal("0.5"), None, 2)
    assert (record["Tier_BROKER"], record["Tier"]) == ("gold", None)
    assert (record["Bands"][0]["BandName"], record["Bands"][0]["BandPx"]) == ("wide", None)


def test_other_parties_are_not_affected(venues):
    record = venues.record(quote("5001=x|44=2"), "FUND")
    assert (extra(record), warnings(record)) == ([(5001, "x"), (44, "2")], [])


def test_dictionary_applies_in_both_directions(venues):
    assert venues.catalog.codec("FUND", "BANK") is venues.catalog.codec("BANK", "FUND")


def test_between_two_venues_the_first_listed_counts(venues):
    assert venues.catalog.codec("BROKER", "BANK") is venues.catalog.codec("BANK", "FUND")


def test_name_that_a_record_already_uses(venues):
    assert venues.record(quote("5003=API"), "BANK")["Source_BANK"] == "API"


def test_custom_message_type(venues):
    record = venues.record(fix("UA", "117=Q|55=X|453=1|448=P"), "BANK")
    assert venues.catalog.names["UA"] == "QuoteHit"
    assert (record["Instrument"]["Symbol"], record["PartyIDs"][0]["PartyID"]) == ("X", "P")
    assert extra(venues.record(fix("UA", "117=Q"), "FUND")) == [(117, "Q")]


def test_records_are_readable_across_stock_and_custom_schemas(venues):
    data = quote("5002=1|5005=FX|6000=1|6001=2|133=3")
    for writer, reader in ((venues, stock()), (stock(), venues)):
        stream = io.BytesIO(writer.encode(data, "BANK"))
        record = fastavro.schemaless_reader(stream, writer.schema("S"), reader.schema("S"))
        assert (record["Instrument"]["Symbol"], record["OfferPx"]) == ("EUR/USD", 3)


def test_standard_type_switched_on():
    decoder = Decoder(extra_types=["W", "S"])
    record = decoder.record(fix("W", "55=X|268=2|269=0|270=1.5|269=1|270=2"))
    assert decoder.catalog.names["W"] == "MarketDataSnapshotFullRefresh"
    assert [entry["MDEntryPx"] for entry in record["MDEntries"]] == [Decimal("1.5"), 2]


def test_private_type_with_no_dictionary():
    decoder = Decoder(extra_types=["U7"])
    assert decoder.catalog.names["U7"] == "CustomU7"
    assert extra(decoder.record(fix("U7", "117=Q"))) == [(117, "Q")]


@pytest.mark.parametrize(("msg_type", "hint"), [("ZZZ", "dictionary"), ("Logon", "'A'")])
def test_unknown_type_is_refused(msg_type, hint):
    with pytest.raises(UserError, match=f"extra_msg_types.*{hint}"):
        Catalog(extra_types=[msg_type])


def in_quote(members: str, more: str = "") -> str:
    message = f'<message name="Quote" msgtype="S">\n{members}</message>'
    return f"<fix><messages>{message}</messages>{more}</fix>"


def chain(length: int, copies: int) -> str:
    """Components that each hold copies of the next."""
    parts = [f'<component name="C{n}">' + f'<component name="C{n + 1}"/>' * copies + "</component>"
             for n in range(length)]  # fmt: skip
    last = f'<component name="C{length}"><field name="Text"/></component>'
    return in_quote('<component name="C0"/>', f"<components>{''.join(parts)}{last}</components>")


LOOP = '<components><component name="A"><component name="A"/></component></components>'
TWICE = '<field number="5001" name="A" type="INT"/>\n<field number="5002" name="A" type="INT"/>'
BROKEN = {
    "not valid XML": "<fix>\n<fields></fix>",
    "starts with <fix>": "\n<html/>",
    "`Nope` is not defined in <fields>": in_quote('<field name="Nope"/>'),
    "`Nope` is not defined in <components>": in_quote('<component name="Nope"/>'),
    "not <feild>": in_quote('<feild name="Text"/>'),
    "needs a `name`": in_quote("<field/>"),
    "contains itself": in_quote('<component name="A"/>', LOOP),
    "too large": chain(25, 2),
    "nested more than": chain(2000, 1),
    "elements are nested": in_quote('<group name="NoLegs">' * 2000),
    "`x` is not a number": '<fix><fields>\n<field number="x" name="A" type="INT"/></fields></fix>',
    "needs a `type`": '<fix><fields>\n<field number="5001" name="A"/></fields></fix>',
    "also on line 1": f"<fix><fields>{TWICE}</fields></fix>",
    "`a` is not expanded": '<!DOCTYPE fix [\n<!ENTITY a "aaaa">]><fix>&a;</fix>',
    "`b` is not expanded": '<!DOCTYPE fix [\n<!ENTITY b SYSTEM "other.xml">]><fix>&b;</fix>',
}


@pytest.mark.parametrize("problem", BROKEN)
def test_broken_dictionary_is_named_with_its_line(tmp_path, problem):
    path = tmp_path / "venue.xml"
    path.write_text(BROKEN[problem])
    with pytest.raises(UserError) as caught:
        Catalog(dictionaries={"BANK": path})
    assert str(caught.value).startswith(f"{path}:2:")
    assert problem in str(caught.value)


def test_missing_dictionary(tmp_path):
    with pytest.raises(UserError, match=r"gone\.xml: cannot read"):
        Catalog(dictionaries={"BANK": tmp_path / "gone.xml"})


TIER = '<field number="5001" name="Tier" type="INT"/>'
WITH_TIER = in_quote('<field name="Tier"/>', f"<fields>{TIER}</fields>").replace("\n", "")
SLIPS = {
    "doubled field": (TIER, TIER + "\n" + TIER.replace("INT", "STRING")),
    "doubled message": ("</messages>", '\n<message name="Old" msgtype="S"/></messages>'),
    "value among fields": (TIER, TIER + '\n<value enum="1" description="GOLD"/>'),
    "value in a message": ("</message>", '\n<value enum="1"/></message>'),
    "value with no code": ('type="INT"/>', 'type="INT">\n<value enum=""/></field>'),
}


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_in_a_dictionary_is_passed_over_with_a_warning(tmp_path, slip):
    path = tmp_path / "venue.xml"
    path.write_text(WITH_TIER.replace(*SLIPS[slip]))
    with pytest.warns(DictionaryWarning, match=r"venue\.xml:2: .* is ignored"):
        decoder = Decoder(dictionaries={"BANK": path})
    assert decoder.record(quote("5001=7"), "BANK")["Tier"] == 7
