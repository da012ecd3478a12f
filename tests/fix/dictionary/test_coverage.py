"""Every field and component in the published layouts of the main messages is typed."""

import pytest

from tests.fix.decoder import is_group, scope_fields, stock

# Its MsgType, its tags, and its components. A component that only wraps a group is that group.
LAYOUTS = {
    "Quote, FIX 4.1": (
        "S",
        """131 117 55 65 48 22 167 200 205 201 202 206 207 106 107 132 133 134 135 62 188 190 189
        191 60 64 40 193 192""",
        "",
    ),
    "Quote, FIX Latest": (
        "S",
        """131 117 390 1867 1751 1166 693 1080 1081 537 2403 1171 2837 828 2115 301 336 625 54 63
        64 193 192 15 2897 120 2899 1 660 581 522 377 132 133 645 646 647 134 1749 648 135 1750
        110 1629 1916 62 188 190 189 191 1065 1066 631 632 633 634 60 40 642 643 656 657 156 582
        100 1133 775 528 529 1934 423 2533 2534 1937 2374 2372 2371 2362 2964 1685 376 2404 2351
        2352 58 354 355 443""",
        """QuotQualGrp QuoteAttributeGrp ValueChecksGrp Parties Instrument FinancingDetails
        UndInstrmtGrp OrderQtyData RateSource Stipulations LegQuotGrp TrdRegTimestamps
        CommissionData PriceQualifierGrp SpreadOrBenchmarkCurveData RelativeValueGrp YieldData
        RoutingGrp""",
    ),
    "QuoteRequest, FIX 4.3": (
        "R",
        """131 644 146 140 303 537 336 625 229 54 465 38 152 63 64 40 193 192 126 60 15 423 44 640
        58 354 355""",
        "Instrument Stipulations SpreadOrBenchmarkCurveData YieldData",
    ),
    "QuoteResponse, FIX Latest": (
        "AJ",
        """693 117 1166 131 694 11 528 529 23 537 1091 828 2347 2115 336 625 54 110 63 64 2878 193
        192 15 2897 1 660 581 132 133 645 646 647 134 648 135 62 188 190 189 191 631 632 633 634
        60 40 642 643 656 657 156 582 100 1133 58 354 355 44 423 1917 1937 2374 2372 2371 443""",
        """QuotQualGrp Parties Instrument FinancingDetails UndInstrmtGrp OrderQtyData Stipulations
        LegQuotGrp CommissionData PriceQualifierGrp SpreadOrBenchmarkCurveData YieldData""",
    ),
    "QuoteStatusReport, FIX 4.3": (
        "AI",
        """649 131 117 537 1 581 336 625 132 133 645 646 647 134 648 135 62 188 190 189 191 631 632
        633 634 60 64 40 193 192 642 643 15 656 657 156 12 13 582 100 297""",
        "Parties Instrument",
    ),
}


def record_names(node: object) -> set[str]:
    if isinstance(node, list):
        return set().union(*map(record_names, node))
    if not isinstance(node, dict):
        return set()
    return record_names(list(node.values())) | ({node["name"]} if "fields" in node else set())


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout_is_typed(layout):
    msg_type, tags, components = LAYOUTS[layout]
    fields = [field for _, field in scope_fields(stock().linked_schema(msg_type))]
    for group in [field for field in fields if is_group(field) and field["fixTag"] == 146]:
        fields += [field for _, field in scope_fields(group["type"])]
    assert set(map(int, tags.split())) <= {field["fixTag"] for field in fields}
    assert set(components.split()) <= record_names(stock().catalog.schema(msg_type))


@pytest.mark.parametrize(
    ("path", "tag", "avro_type"),
    [
        ("SettlDate", 64, "date"),
        ("BidSize", 134, "decimal"),
        ("ValidUntilTime", 62, "timestamp-micros"),
        ("EncodedText", 355, "bytes"),
        ("Instrument.SecurityIDSource", 22, "string"),
        ("Instrument.MaturityDay", 205, "long"),
        ("PossDupFlag", 43, "boolean"),
    ],
)
def test_names_and_types_hold_every_versions_form(path, tag, avro_type):
    field = dict(scope_fields(stock().linked_schema("S")))[tuple(path.split("."))]
    assert (field["fixTag"], field["type"]) == (tag, avro_type)
