"""What a parser has seen before must change nothing about the next message."""

import pytest

from streams.fix.parsing.parser import MOST_FIELDS_KEPT
from tests.fix.decoder import Decoder, decode, extra, fix, quote, stock, warnings


def test_messages_with_the_same_tags_share_a_structure():
    first, second = (stock().parse(quote(f"133={price}")) for price in ("1.5", "22.75"))
    assert first.structure is second.structure
    assert (first.root.text(133), second.root.text(133)) == ("1.5", "22.75")


def test_a_bad_value_does_not_stay_with_the_structure():
    good, bad, good_again = (decode(quote(f"133={price}")) for price in ("1.5", "x", "1.5"))
    assert (warnings(bad), extra(bad)) == ([("BAD_VALUE", 133)], [(133, "x")])
    assert good == good_again
    assert warnings(good) == extra(good) == []


def test_the_same_tags_with_another_count_are_placed_anew():
    right, wrong, right_again = (decode(quote(f"453={count}|448=A|448=B")) for count in "232")
    assert (warnings(wrong), extra(wrong)) == ([("GROUP_COUNT", 453)], [(453, "3")])
    assert right == right_again
    assert warnings(right) == extra(right) == []


def test_the_same_tags_in_another_type_or_version_have_its_own_faults():
    body = "117=Q1|55=IBM"
    assert ("MISSING_FIELD", 298) not in warnings(decode(fix("AI", body)))
    assert ("MISSING_FIELD", 298) in warnings(decode(fix("Z", body)))
    assert ("MISSING_FIELD", 295) in warnings(decode(fix("Z", body, "FIX.4.2")))
    assert ("MISSING_FIELD", 295) not in warnings(decode(fix("Z", body, "FIX.4.4")))


def test_ever_new_tags_cannot_fill_the_memory():
    decoder = Decoder()
    first = decoder.parse(quote()).structure
    for number in range(MOST_FIELDS_KEPT // 500):
        decoder.parse(quote("|".join([f"{20_000 + number}=x"] * 500)))
    assert decoder.parse(quote()).structure is not first


@pytest.mark.parametrize("entries", [1000, 40_000])
def test_a_long_message_shares_its_structure_too(entries):
    decoder = Decoder()
    data = quote(f"453={entries}|" + "448=P|" * entries + "58=last")
    first, second = decoder.parse(data), decoder.parse(data)
    assert first.structure is second.structure
    assert second.root.text(58) == "last"
