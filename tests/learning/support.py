"""Cases with two more kinds of line: `says TEXT`, and `learn` for a replay with --learn."""

import tomllib
from pathlib import Path

from streams.fix.framing.frames import Frame
from streams.fix.framing.header import read_header
from streams.fix.source import file_line
from streams.learning.learner import learn
from streams.learning.sample import SAMPLE_SIZE, take_sample
from streams.logs import Entry
from streams.settings import Settings
from tests.lifecycle.dialog import blueprint, dialog


def read_cases(name):
    text = Path(__file__).with_name(name).read_text(encoding="utf-8")
    cases = []
    for block in text.split("\ncase ")[1:]:
        title, *lines = block.splitlines()
        own = [line for line in lines if line.startswith(("says ", "learn"))]
        case = dialog("\n".join(line for line in lines if line not in own), title)
        case.says = [line.removeprefix("says ") for line in own if line != "learn"]
        case.learns = "learn" in own
        cases.append(case)
    return cases


def entries(log):
    """`log` has each message with its log time."""
    data_tags = blueprint().data_tags
    for line, (data, time) in enumerate(log, 1):
        yield Entry(Frame(data, data), file_line("log", line), time, read_header(data, data_tags))


def lesson_of(log, toml="", size=SAMPLE_SIZE):
    return learn(take_sample(entries(log), size), Settings.model_validate(tomllib.loads(toml)))
