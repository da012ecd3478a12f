"""What a release stored must open in every later one.

`changelog-1.json` is the changelog that format 1 left after BEFORE. Never make a released
format's again: add a file beside it, by `python -m tests.store.test_stored_state`.
"""

import json
from pathlib import Path

import pytest

from streams.store import UnknownFormat
from streams.store.format import VERSION, Stored
from tests.lifecycle.dialog import Run, assert_events, dialog

FOLDER = Path(__file__).parent
BEFORE = """
    toml hubs = ["FUND"]
    0    FUND>BANK R 131=RQ1|146=1|55=EUR/USD|54=1|38=100|15=EUR|64=20260304|126=@30
    0    FUND>OTHER R 131=RQ1|146=1|55=EUR/USD|54=1|38=100|15=EUR|64=20260304|126=@30
    1    BANK>FUND S 131=RQ1|117=Q1|1867=O1|132=1.1|133=1.2
    1    OTHER>FUND S 131=RQ1|117=Q1|132=1.0|133=1.3|62=@20
    2    FUND>BANK D 11=C1|117=O1|54=1|38=100
    3    BANK>FUND 8 37=X|11=C1|17=E1|150=F|39=1|32=40|31=1.2|151=60
    3    BANK>FUND i 117=M1|296=1|302=S1|295=1|299=E1|55=IBM|132=10|62=@10
    3    BANK>FUND S 131=RQ2|117=Q2|133=5
"""
AFTER = """
    again
    3.5  FUND>BANK R 131=RQ2|146=1|55=SAP
    4    BANK>FUND 8 37=X|11=C1|17=E1|150=F|39=1|32=40|31=1.2|151=60
    4    BANK>FUND S 34=1|43=Y|122=@1|131=RQ1|117=Q1|132=1.1|133=1.2
    5    BANK>FUND 8 37=X|11=C1|17=E2|150=F|39=2|32=60|31=1.2|151=0
    60   FUND>BANK 0
    = REQUESTED quote_req_id=RQ2
    = QUOTED quote_id=Q2 symbol=SAP
    = TRADED quote_id=Q1 quantity=60 hold_time_us=3000000 settl_date=2026-03-04
    = EXPIRED quote_entry_id=E1 time=@10
    = EXPIRED quoter=OTHER event_id=ccb7ec0bbd97589271a841d1cf344423
    = REQUEST_EXPIRED quoter=OTHER
"""


def stored(version):
    records = json.loads((FOLDER / f"changelog-{version}.json").read_text())
    return {bytes.fromhex(key): bytes.fromhex(value) for key, value in records.items()}


def restored(changelog):
    run = Run(dialog(BEFORE).toml)
    run.changelog = changelog
    run.restart()
    return run


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_dialogs_go_on_from_stored_state(version):
    run, script = restored(stored(version)), dialog(BEFORE + AFTER)
    kinds = set(range(Stored.LINK, Stored.WAITING + 1)) | ({Stored.TRADE} if version > 1 else set())
    assert {key[0] for key in run.changelog} == kinds
    for data, log_time in list(script.log())[len(dialog(BEFORE).messages) :]:
        run.send(data, log_time)
    assert_events(run.events, script.expected)
    outcome = run.outcomes[-1]
    assert (outcome["traded_quantity"], str(outcome["cover_distance"])) == (100, "0.1")


def test_after_parties_change_open_dialogs_expire_on_their_old_link():
    run = Run('parties.BIG = ["BANK"]')
    run.changelog = stored(1)
    run.restart()
    for data, log_time in dialog("4 FUND>BANK D 11=C2|117=E1\n12 FUND>BANK 0").log():
        run.send(data, log_time)
    told = {(event["type"], event["quoter"], *event["flags"]) for event in run.events}
    assert {("HIT", "BIG", "NO_QUOTE"), ("EXPIRED", "BANK")} <= told


def test_a_newer_format_is_refused():
    with pytest.raises(UnknownFormat, match=f"format {VERSION + 1}"):
        restored({key: bytes([VERSION + 1]) + value[1:] for key, value in stored(1).items()})


@pytest.mark.parametrize(
    "damage",
    [
        lambda records: {key: value[:9] for key, value in records.items()},
        lambda records: {key: value for key, value in records.items() if key[0] != Stored.LINK},
        lambda records: {b"someone else's": b"\x01"},
    ],
    ids=["cut short", "lost", "foreign"],
)
def test_a_damaged_changelog_is_refused(damage):
    with pytest.raises(UnknownFormat, match="quote-streams reset"):
        restored(damage(stored(1)))


if __name__ == "__main__":
    script = dialog(BEFORE)
    run = Run(script.toml)
    for data, log_time in script.log():
        run.send(data, log_time)
    with (FOLDER / f"changelog-{VERSION}.json").open("x") as file:
        json.dump({key.hex(): value.hex() for key, value in run.changelog.items()}, file, indent=1)
