"""What is learned from small logs, and what is said of those that no setting mends."""

import tomllib
from dataclasses import replace

import pytest

from streams.learning.beyond_settings import flaws
from streams.learning.settings_file import as_toml
from streams.learning.signs import Signs
from streams.settings import Settings
from tests.learning.support import lesson_of, read_cases
from tests.lifecycle.dialog import assert_among, dialog, play

MORE = read_cases("more.cases")


def advice_after(case):
    signs = Signs()
    list(signs.watch(play(case).outputs))
    return signs.advice()


@pytest.mark.parametrize("case", read_cases("advice.cases") + MORE, ids=lambda case: case.name)
def test_case(case):
    if case.learns or case in MORE:
        lesson = lesson_of(case.log(), case.toml)
        said = as_toml(lesson, case.toml)
        assert Settings.model_validate(tomllib.loads(said)) == lesson.settings
        assert bool(lesson.advice) == bool(case.says or "REQUESTED" in str(case.some)), said
        assert not lesson_of(case.log(), said).advice
        says, case = case.says, replace(case, toml=said, flush=True)
    else:
        says, said = case.says, advice_after(case)
    assert [text for text in says if text not in said] == [], said
    run = play(case, final_outcomes=True)
    assert_among(run.events, case.some)
    assert_among(run.outcomes, case.outcomes, are_all=bool(case.outcomes))


@pytest.mark.parametrize("case", [one for one in MORE if one.says], ids=lambda case: case.name)
def test_a_replay_points_to_doctor_until_the_advice_is_taken(case):
    if case.name != "quotes-name-their-request-in-a-custom-tag":  # they pass for unsolicited
        assert "doctor" in advice_after(case)
    assert not advice_after(
        replace(case, toml=as_toml(lesson_of(case.log(), case.toml), case.toml))
    )


def flaws_of(text):
    found = flaws(lesson_of(dialog(text).log()).trial)
    return "\n".join(line for flaw in found for line in (flaw.text, *flaw.details))


WHOLE = """
    10 OAK>ELM R 131=R1|146=1|55=ACME|54=1|38=100
    11 ELM>OAK S 131=R1|117=Q1|55=ACME|133=10
"""


def test_a_whole_log_has_no_flaws():
    assert flaws_of(WHOLE) == ""
    assert flaws_of("0 ELM>OAK S 117=Q1|55=ACME|133=10") == ""


def test_one_session_of_two_lacks_a_direction():
    said = flaws_of(WHOLE + "12 ASH>OAK S 131=R2|117=Q2|55=BOLT|133=7")
    assert "one direction" in said
    assert said.endswith(":\nfrom ASH to OAK only")


def test_a_capture_that_starts_in_mid_dialog_is_told_from_a_later_gap():
    lost = "ELM>OAK S 131=R0|117=Q0|55=BOLT|133=7"
    early, late = flaws_of(f"0 {lost}{WHOLE}"), flaws_of(f"{WHOLE}5000 {lost}")
    assert "mid-dialog" in early
    assert early.endswith("1 of 35=S, the first at log:1")
    assert "mid-dialog" not in late
    assert late.endswith("1 of 35=S, the first at log:3")


def test_codes_that_the_version_does_not_have():
    reports = WHOLE + "12 ELM>OAK AI 117=Q1|297=17\n13 ELM>OAK AI 117=Q1|297=101"
    assert "QuoteStatus(297) 17, the first at log:3: FIX.4.4 does not" in flaws_of(reports)
    assert "QuoteStatus(297) 101, the first at log:4: no version" in flaws_of(reports)
    assert "(297) 17" not in flaws_of("version FIXT.1.1" + reports)


def test_a_comp_id_stays_text_in_the_settings():
    odd = 'B"\\\x1b#é'
    log = dialog(f"0 {odd}>US S 117=Q1|55=A|133=1\n1 US>TRD D 11=O|117=Q1|55=A|44=1").log()
    (comp_ids,) = tomllib.loads(as_toml(lesson_of(log)))["parties"].values()
    assert [name[:5] for name in comp_ids] == [odd[:5], "TRD"]
