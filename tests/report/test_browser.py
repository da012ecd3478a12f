"""The report in a real browser."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from tests.report.support import ACROSS_A_HUB, HOSTILE, MARKUP, SCRIPT, page_of
from tests.support.tools import skip_or_fail

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]

# The report allows no script, so a page around it takes the measurements.
PROBE = """<!DOCTYPE html><pre></pre>
<iframe src="desk.html" width="1280"></iframe>
<iframe src="hostile.html" width="1280"></iframe>
<script>
onload = () => document.querySelector("pre").textContent = JSON.stringify(
  [...document.querySelectorAll("iframe")].map(({contentDocument: page, contentWindow}) => {
    const all = selector => [...page.querySelectorAll(selector)];
    const box = element => element.getBoundingClientRect();
    return {
      title: page.title,
      text: page.body.innerText,
      funnel: all("#funnel .track span").map(bar => box(bar).width),
      bars: all("svg rect").map(bar => Math.min(box(bar).width, box(bar).height)),
      scrolls: all("html, .scrolls").some(one => one.scrollWidth > one.clientWidth),
      foreign: all("img, script").length,
      fetched: contentWindow.performance.getEntriesByType("resource").length,
    };
  }));
</script>
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    (folder / "probe.html").write_text(PROBE)
    for name, script in (("desk.html", ACROSS_A_HUB), ("hostile.html", HOSTILE)):
        (folder / name).write_text(page_of(script).html, encoding="utf-8")
    return folder


def chromium(page, *flags):
    browser = next(filter(None, map(shutil.which, ("chromium", "google-chrome"))), None)
    if browser is None:
        skip_or_fail("chromium is not installed: .ci/run installs it")
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []  # it will not start otherwise
    profile = f"--user-data-dir={page.with_suffix('.profile')}"
    command = [browser, *FLAGS, *as_root, profile, *flags, page.as_uri()]
    return subprocess.run(command, capture_output=True, check=True, timeout=200).stdout.decode()


@pytest.fixture(scope="module")
def measured(folder):
    dom = chromium(folder / "probe.html", "--allow-file-access-from-files", "--dump-dom")
    desk, hostile = json.loads(html.unescape(re.search("<pre>(.*?)</pre>", dom, re.S)[1]))
    return {"desk": desk, "hostile": hostile}


def test_it_is_drawn_to_scale_on_a_laptop_screen_and_fetches_nothing(measured):
    page = measured["desk"]
    requested, _, _, traded = page["funnel"]
    assert requested > 200
    assert traded == pytest.approx(requested / 2, abs=1)
    assert min(page["bars"]) > 5
    assert "Dealer scorecard" in page["text"]
    assert (page["scrolls"], page["fetched"]) == (False, 0)


def test_hostile_text_is_shown_as_it_is_and_breaks_nothing(measured):
    page = measured["hostile"]
    assert MARKUP in page["text"]
    assert SCRIPT in page["text"]
    assert page["title"].startswith("Quote report")
    assert (page["foreign"], page["scrolls"], page["fetched"]) == (0, False, 0)


def test_it_prints_on_two_pages(folder):
    chromium(folder / "desk.html", f"--print-to-pdf={folder / 'desk.pdf'}")
    assert len(re.findall(rb"/Type /Page\b", (folder / "desk.pdf").read_bytes())) == 2
