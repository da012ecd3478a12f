"""`doctor` on files and `--learn`, as a user runs them."""

import json
import tomllib

import pytest

from tests.cli.command import run
from tests.learning.support import read_cases

SPLIT = next(one for one in read_cases("advice.cases") if one.name == "split-sessions-are-learned")


@pytest.fixture
def logs(tmp_path):
    """A folder with a file for each session."""
    folder = tmp_path / "logs"
    folder.mkdir()
    for name in ("PRICES", "TRADES"):
        lines = [data for data in SPLIT.messages if name.encode() in data]
        (folder / name).write_bytes(b"\n".join(lines))
    return folder


def test_doctor_adds_to_the_settings_and_a_replay_with_them_joins(logs, tmp_path):
    ours, new = tmp_path / "ours.toml", tmp_path / "new.toml"
    ours.write_text('# Ours.\ngrace = "2s"\n')
    ours.chmod(0o600)
    shown, _ = run("doctor", logs, "--config", ours, "--write-config", new)
    assert "joins 5 of 5 hits; 0 before" in shown
    assert new.read_text().startswith(ours.read_text())
    assert "# In a replay, this joins 5 of 5 hits" in new.read_text()
    assert new.stat().st_mode & 0o777 == 0o600
    assert set(tomllib.loads(new.read_text())["parties"]) == {"TARN", "ORRIN"}
    _, said = run("replay", logs, "--config", new, "--type", "QUOTED")
    assert "doctor" not in said


def test_another_file_is_not_written_over(logs):
    before = (logs / "PRICES").read_bytes()
    _, said = run("doctor", logs, "--write-config", logs / "PRICES", status=1)
    assert "exists" in said
    assert (logs / "PRICES").read_bytes() == before


def test_replay_learns_from_a_pipe():
    arguments = ["replay", "-", "--learn", "--outcomes", "--format", "jsonl"]
    shown, said = run(*arguments, stdin=b"\n".join(SPLIT.messages))
    assert [json.loads(line)["outcome"] for line in shown.splitlines()] == ["TRADED"] * 5
    assert "[parties]" in said


def test_trace_learns(logs):
    shown, _ = run("trace", "RQ5-1", logs, "--learn")
    assert "TRADED" in shown


@pytest.mark.parametrize("flags", [[], ["--learn"]])
def test_a_report_points_to_doctor_unless_it_has_learned(logs, tmp_path, flags):
    _, said = run("report", logs, "--output", tmp_path / "page.html", *flags)
    for text in (" ".join(said.split()), (tmp_path / "page.html").read_text()):
        assert ("quote-streams doctor" in text) == (not flags)
