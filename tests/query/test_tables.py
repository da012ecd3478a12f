"""What a table shows of a refusal, and how it marks what it leaves out."""

import pytest
from rich.cells import cell_len

import streams
from streams.cli.display.event_table import EventTable
from streams.cli.display.outcome_table import OutcomeTable
from tests.query.support import LOGS, ask
from tests.report.support import write_log

TEXT = '"Credit limit exceeded, call the desk"'


@pytest.mark.parametrize("width", [*range(60, 200, 7), None])
@pytest.mark.parametrize(
    ("table", "read"), [(EventTable, streams.events), (OutcomeTable, streams.outcomes)]
)
def test_a_reject_is_whole_and_an_id_is_shown_or_said_to_be_left_out(table, read, width):
    shown = table(width).render([*read(LOGS / "rejected-hit.log")])
    words = " ".join(shown.split())
    assert TEXT in words and "ORDER_EXCEEDS_LIMIT" in words
    assert "RFQ-2" in words or "REQUEST," in words or "REQUEST." in words
    assert "held 190ms" in words or "…" in words
    assert max(map(cell_len, shown.splitlines())) <= (width or 1000)


def test_a_text_longer_than_the_terminal_is_wrapped(tmp_path):
    script = f"0 FUND>BANK R 131=R1|146=1|55=A\n1 BANK>FUND AG 131=R1|58={'z' * 150}"
    write_log(tmp_path / "fix.log", script)
    shown = EventTable(80).render([*streams.events(tmp_path / "fix.log")])
    assert shown.count("z") == 150
    assert max(map(len, shown.splitlines())) <= 80


@pytest.mark.parametrize("command", [["replay"], ["trace", "RFQ-1"]])
def test_a_code_has_its_name_and_its_tags(command):
    shown, _ = ask(*command, LOGS / "reject-codes.log")
    assert "OrdRejReason ORDER_EXCEEDS_LIMIT" in shown
    assert ("QuoteRequestRejectReason QUOTE_REQUEST_EXCEEDS_LIMIT" in shown) == (len(command) == 1)


@pytest.mark.parametrize(
    ("fields", "shown"),
    [
        ("39=8|103=8", "OrdRejReason STALE_ORDER"),
        ("39=8", "OrdStatus REJECTED"),
        ("39=8|103=5001", "OrdRejReason 5001"),
    ],
)
def test_the_tag_is_the_one_that_gave_the_code(tmp_path, fields, shown):
    script = f"""
    0 BANK>FUND S 117=Q1|55=A|133=1
    1 FUND>BANK D 11=C1|117=Q1
    2 BANK>FUND 8 11=C1|150=8|{fields}
    """
    assert shown in ask("replay", *write_log(tmp_path / "fix.log", script))[0]
