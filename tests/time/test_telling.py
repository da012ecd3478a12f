"""The user is told which session is late or skewed, and by how much."""

import re
import time

import pytest
from structlog.testing import capture_logs

from streams.doctor.findings import Severity
from streams.doctor.sample import Sampled
from streams.doctor.timing import check_timestamps, check_timing
from streams.fix.framing.frames import split
from streams.fix.source import Source
from streams.metrics.labels import OTHER
from streams.metrics.sessions import MAX_SESSIONS, WARNING_SECONDS
from tests.cli.command import run
from tests.kafka.messages import NOON, SECOND, fix, hit, quote
from tests.lifecycle.dialog import blueprint
from tests.metrics.test_counting import Process
from tests.time.topic import Service

BANKS = ("ALDER", "BIRCH", "CEDAR")


def dialogs(seconds=30, start=NOON, skew=0):
    """Each second every bank quotes, is hit and fills. `skew` is that of the first one's client."""
    for sent in range(start, start + seconds * SECOND, SECOND):
        for bank in BANKS:
            out, back, name = f"{bank}>F{bank}", f"F{bank}>{bank}", f"{bank}{sent // SECOND}"
            taken, filled = sent + 100_000, sent + 200_000
            yield sent, out, quote(sent, name, 3, out)
            yield taken, back, hit(taken + skew * SECOND * (bank == BANKS[0]), name, back)
            yield filled, out, fix(filled, out, "8", f"11=O{name}|17={name}|150=F|32=1|31=1")


def shipped(arrival=lambda sent: sent, **options):
    """As (arrival, route, data). `arrival` is for FALDER's messages."""
    rows = [
        (arrival(sent) if route.startswith("FALDER") else sent, route, data)
        for sent, route, data in dialogs(**options)
    ]
    return sorted(rows, key=lambda row: row[0])


CONDITIONS = {
    "batches": (
        shipped(lambda sent: sent + -sent % (5 * SECOND)),
        r"arrives up to [45]\.\d s late",
    ),
    "late": (shipped(lambda sent: sent + 6 * SECOND), r"arrives up to [56]\.\d s late"),
    "slow": (shipped(skew=-8), r"is stamped [78]\.\d s behind"),
    "fast": (shipped(skew=8), r"is stamped [78]\.\d s ahead"),
    "local time": (shipped(skew=3 * 3600), r"is stamped 3\.0 h ahead"),
}


def findings(rows):
    tags = blueprint("").data_tags
    sample = [
        Sampled(frame, frame.header(tags), Source("raw", 0, 0), 0, arrival)
        for arrival, _, data in rows
        for frame in split(data, tags)
    ]
    return list(check_timing(sample, blueprint("")))


def summary(tmp_path, rows):
    (tmp_path / "fix.log").write_bytes(b"\n".join(data for _, _, data in rows))
    return " ".join(run("replay", tmp_path / "fix.log")[1].split())


@pytest.mark.parametrize("condition", CONDITIONS)
def test_doctor_names_the_session_and_no_other(condition):
    rows, amount = CONDITIONS[condition]
    (finding,) = findings(rows)
    (detail,) = finding.details
    assert finding.severity is Severity.WARNING
    assert re.fullmatch(f"FALDER>ALDER {amount}", detail)


@pytest.mark.parametrize("condition", CONDITIONS)
def test_the_summary_of_a_file_names_the_session_and_no_other(condition, tmp_path):
    rows, amount = CONDITIONS[condition]
    said = summary(tmp_path, rows)
    assert re.search(f"Timing FALDER>ALDER {amount}", said), said
    assert set(re.findall(r"\w+>\w+", said)) == {"FALDER>ALDER"}


def test_nothing_is_said_of_good_traffic(tmp_path):
    assert [finding.severity for finding in findings(shipped())] == [Severity.OK]
    assert not re.search("Timing|Stray|Overruled|Unmatched", summary(tmp_path, shipped()))


def test_a_shipper_that_delays_everything_is_one_finding():
    note, rest = findings([(arrival + 6 * SECOND, *row) for arrival, *row in shipped()])
    assert "Most sessions are stamped 6.0 s behind" in note.text
    assert rest.severity is Severity.OK


def test_the_summary_keeps_what_has_passed_off_and_counts_the_harm(tmp_path):
    lone_fill = (0, "", fix(NOON + 40 * SECOND, "BIRCH>FBIRCH", "8", "11=X|17=X|150=F|32=1|31=1"))
    next_day = shipped(start=NOON + 86_400 * SECOND, seconds=3)
    said = summary(tmp_path, [*CONDITIONS["late"][0], lone_fill, *next_day])
    assert "FALDER>ALDER arrives up to" in said
    assert "1 fill that joined nothing" in said
    assert re.search(r"Overruled \d+ expired quotes", said)


def test_the_summary_counts_a_stray_stamp(tmp_path):
    rows = shipped()
    rows.insert(90, (0, "", fix(rows[90][0] + 1800 * SECOND, "BIRCH>FBIRCH", "0")))
    assert "Stray stamps 1 from BIRCH>FBIRCH (the last 30.0 min ahead)" in summary(tmp_path, rows)


class Watched(Process):
    """A service whose metrics are kept as its loops keep them."""

    def __init__(self):
        super().__init__()
        self.service = Service(1, NOON - SECOND)
        self.sequencer = self.metrics.sequencer()

    def play(self, rows, timestamp=lambda arrival, route: arrival):
        for arrival, route, data in rows:
            self.service.run_until(arrival)
            self.service.write(0, timestamp(arrival, route), data)
        self.service.run_until(arrival + SECOND)
        while self.service.outputs:
            self.worker.count(self.service.outputs.pop(0))
        self.report()

    def report(self):
        self.worker.committed(0.01)
        self.worker.state([self.service.pipeline.sizes()])
        self.sequencer.sessions.producers([self.service.merge.clock])


def test_a_delay_is_a_series_until_it_passes_off():
    watched = Watched()
    watched.play(CONDITIONS["late"][0])
    late = {"FALDER>ALDER": pytest.approx(6, abs=0.3)}
    assert watched.by("session", "session_delay_seconds") == late
    assert watched.by("session", "session_skew_seconds") == {}
    assert watched.by("app_id", "overruled_expiries_total")["fx"] > 0

    moments = range(NOON + 40 * SECOND, NOON + 600 * SECOND, 10 * SECOND)
    lone_fill = (moments[0], "", fix(moments[0], "BIRCH>FBIRCH", "8", "11=X|17=X|150=F|32=1|31=1"))
    watched.play([lone_fill, *((at, "", fix(at, "FALDER>ALDER", "0")) for at in moments)])
    assert watched.by("session", "session_delay_seconds") == {}
    assert watched.by("app_id", "unjoined_fills_total") == {"fx": 1}


@pytest.mark.parametrize("skew", [-8, 3 * 3600])
def test_a_skew_goes_with_its_partition(skew):
    watched = Watched()
    watched.play(shipped(seconds=5, skew=skew))
    skewed = {"FALDER>ALDER": pytest.approx(skew, abs=0.3)}
    assert watched.by("session", "session_skew_seconds") == skewed
    watched.worker.state([])
    assert watched.by("session", "session_skew_seconds") == {}


@pytest.mark.parametrize("error", [10, -10])
def test_a_producers_clock_and_its_strays(error):
    strays = {NOON + 7 * SECOND: None, NOON + 8 * SECOND: NOON + 1800 * SECOND}

    def timestamp(arrival, route):
        if route == "BIRCH>FBIRCH":
            return strays.get(arrival, arrival)
        return arrival + error * SECOND * (route == "ALDER>FALDER")

    watched = Watched()
    watched.play(shipped(seconds=12), timestamp)
    watched.report()
    wrong = {"ALDER>FALDER": pytest.approx(error, abs=0.3)}
    assert watched.by("session", "timestamp_error_seconds") == wrong
    assert watched.by("session", "stray_timestamps_total")["BIRCH>FBIRCH"] == 2
    assert "CEDAR>FCEDAR" not in watched.by("session", "session_skew_seconds")
    (finding,) = check_timestamps(watched.service.merge.clock.known_senders())
    assert [line.split(" has ")[0] for line in finding.details] == ["ALDER>FALDER"]
    watched.sequencer.active(False)
    assert watched.by("session", "timestamp_error_seconds") == {}


def test_the_log_repeats_a_warning_only_after_a_while(monkeypatch):
    watched = Watched()
    with capture_logs() as logs:
        watched.play(shipped(seconds=5, skew=-8))
        watched.report()
        assert [(line["event"], line["session"]) for line in logs] == [
            ("session's clock is skewed", "FALDER>ALDER")
        ]
        later = time.monotonic() + WARNING_SECONDS + 1
        monkeypatch.setattr(time, "monotonic", lambda: later)
        watched.report()
        assert len(logs) == 2


def test_sessions_past_the_cap_show_as_the_worst_of_them():
    watched = Watched()
    behind = {f"S{number}>US": 5 + number for number in range(MAX_SESSIONS + 20)}
    watched.play((NOON, "", quote(NOON - by * SECOND, "Q", 900, on)) for on, by in behind.items())
    skews = watched.by("session", "session_skew_seconds")
    assert len(skews) == MAX_SESSIONS + 1
    assert skews[OTHER] == pytest.approx(-max(behind.values()), abs=0.3)
