"""Today's service takes over what the release left on a real broker, with dialogs in flight."""

from collections import defaultdict
from decimal import Decimal

import pytest

from tests.release.compare import assert_same_records
from tests.release.deployment import MODES, Deployment
from tests.release.product import Product, load
from tests.release.surface import assert_still_offered

# What is left to happen in each dialog of `dialogs.py` when the release stops.
ENDINGS = {
    "LIVE": ["HIT", "TRADED"],
    "LAPSING": ["EXPIRED", "REQUEST_EXPIRED"],
    "OPEN": ["QUOTED", "PASSED"],
    "HIT": ["TRADED"],
    "PART": ["TRADED"],  # the first fill is sent again too, and must not count twice
    "EARLY": ["REQUESTED", "QUOTED", "EXPIRED", "REQUEST_EXPIRED"],
    "HUB": ["EXPIRED", "REQUEST_EXPIRED", "QUOTED", "HIT", "TRADED"],  # one link, then the other
}


@pytest.mark.parametrize("mode", MODES)
def test_dialogs_in_flight_end_as_they_would_have(mode, broker, tmp_path):
    sample = load(f"upgrade-{mode}.json")
    app = Deployment(Product(), broker, mode, tmp_path)
    app.load(sample)
    app.feed(load("upgrade-rest.log"))  # first, or the time since the sample would count as silence
    with app.running():
        app.drain()
        assert_still_offered(f"service-{mode}", set(app.facts()))
    released, today = sample["after"], app.published()

    outcomes = compacted(sample["outcomes"] + today[".outcomes"])
    released[".outcomes"] = compacted(sample["outcomes"] + released[".outcomes"])
    next_day = [one for one in today[".lifecycle"] if one["time"].startswith("2025-03-04")]
    streams = {one["quote_req_id"] for one in next_day if one["type"] == "REQUEST_EXPIRED"}
    assert len(streams) == 9
    for topic, records in released.items():
        now = outcomes if topic == ".outcomes" else today[topic]
        assert_same_records(corrected(records, streams), corrected(now, streams))

    types = defaultdict(list)
    for event in today[".lifecycle"]:
        types[event["quote_req_id"]].append(event["type"])
    assert {request: types[request] for request in ENDINGS} == ENDINGS
    [hub] = [outcome for outcome in outcomes if outcome["quote_req_id"] == "HUB"]
    assert (hub["winner"], Decimal(hub["cover_price"])) == ("BROKER", Decimal("1.0848"))


def compacted(outcomes) -> list[dict]:
    latest = {outcome["key"]: outcome for outcome in outcomes}
    return [latest[key] for key in sorted(latest)]


def corrected(records, streams) -> list[dict]:
    """The release ended a silent subscription after five minutes, and it now lasts a day.

    So the streams that the sample leaves open are compared in all but when they ran out.
    """
    kept = []
    for record in records:
        if record.get("quote_req_id") not in streams:
            kept.append(record)
        elif "outcome_id" in record:
            kept.append(record | {"time": ""})
        elif record.get("type") != "REQUEST_EXPIRED":
            kept.append(record)
    return kept
