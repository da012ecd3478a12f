"""The pages of the manual, and the examples on them."""

import re
import shlex
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


class Example(NamedTuple):
    program: str
    arguments: list[str]
    answer: str  # what the page shows below the command, if anything


def read(page):
    return (ROOT / page).read_text()


def examples(page):
    """Each line of an `sh` block, and each prompt of a `console` block."""
    for language, block in FENCED.findall(read(page)):
        if language in ("sh", "console"):
            for entry in re.split(r"(?m)^\$ " if language == "console" else r"\n", block):
                command, _, answer = entry.partition("\n")
                if words := shlex.split(command, comments=True):
                    yield Example(words[0], words[1:], answer)


def first_column(page, heading):
    """The words in backquotes that start the rows of the table whose first heading is this."""
    table = re.search(rf"^\| {heading} \|.*\n((?:\|.*\n)+)", read(page), re.MULTILINE)[1]
    return [
        word for row in table.splitlines() for word in re.findall(r"`(\w+)`", row.split("|")[1])
    ]
