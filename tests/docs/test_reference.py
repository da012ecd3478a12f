"""The manual's links lead somewhere, and its lists of words are the code's."""

import re

import pytest

import streams
from streams.cli.app import COMMANDS
from streams.records.codes import EventType, Flag, Reason, Result, TradeStatus, Unranked
from tests.docs.pages import FENCED, PAGES, ROOT, first_column, read


def prose(page):
    return FENCED.sub("", read(page))


def links(page):
    """The file and the anchor of each link that stays within the project."""
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
        yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    """As GitHub makes them: a heading that comes again gets a number."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    slugs = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
    return {f"{slug}-{n}" if n else slug for slug in slugs for n in range(slugs.count(slug))}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    dead = [
        f"{path.name}#{anchor}"
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]
    assert dead == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_source_file_and_folder_that_is_named_exists(page):
    tops = {path.name for path in ROOT.glob("streams/*/")} | {"streams", "tests", "tools", "deploy"}
    named = re.findall(r"`((\w+)/[\w/.-]*)`", prose(page))
    missing = [
        path
        for path, top in named
        if top in tops and not any((base / path).exists() for base in (ROOT, ROOT / "streams"))
    ]
    assert missing == []


def test_the_readme_lists_every_page():
    readme, *others = PAGES
    assert set(others) <= {path for path, _ in links(readme)}


def test_the_architecture_lists_every_package():
    packages = [*ROOT.glob("streams/*/__init__.py"), *ROOT.glob("streams/lifecycle/*/__init__.py")]
    page = read("docs/architecture.md")
    assert [path.parent.name for path in packages if f"`{path.parent.name}/`" not in page] == []


def test_every_command_and_python_name_is_described():
    assert set(re.findall(r"^\| \[`(\w+)", read("docs/commands.md"), re.MULTILINE)) == set(COMMANDS)
    page = read("docs/python.md")
    assert [
        name for name in streams.__all__ if not re.search(rf"`(streams\.)?{name}\b", page)
    ] == []


@pytest.mark.parametrize(
    ("page", "heading", "words"),
    [
        ("docs/events.md", "`type`", EventType),
        ("docs/events.md", "`reason`", Reason),
        ("docs/events.md", "Flag", Flag),
        ("docs/outcomes.md", "`outcome`", Result),
        ("docs/trades.md", "`status`", TradeStatus),
        ("docs/trades.md", "`unranked`", Unranked),
    ],
)
def test_a_table_has_each_of_the_codes_once(page, heading, words):
    assert sorted(first_column(page, heading)) == sorted(words)
