"""The page of desk questions gives what it says that it gives."""

import re
import shlex
from pathlib import Path

from tests.query.support import ask

PAGE = Path(__file__).parents[2] / "docs" / "questions.md"


def test_every_command_gives_the_answer_shown(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"^\$ quote-streams (.*)\n((?:(?![$`]).*\n)*)", PAGE.read_text(), re.M)
    assert len(examples) == PAGE.read_text().count("$ quote-streams") > 10
    for command, answer in examples:
        arguments = shlex.split(command)
        shown, _ = ask(*arguments)
        if "--output" in arguments:
            assert Path(arguments[-1]).stat().st_size > 1000, command
        elif answer:
            assert shown == answer, command
        else:
            assert shown, command
