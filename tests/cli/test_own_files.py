"""What the commands say about a user's own files and settings."""

from streams.cli.jobs.unseen_names import UnseenNames
from streams.settings import Settings
from tests.cli.command import run
from tests.fix.forms import quote
from tests.logs.test_logs import at, read, write


def test_a_piped_export_a_slip_in_a_dictionary_and_a_misspelt_comp_id(tmp_path):
    write(tmp_path / "bank.xml", b'<fix><fields><value enum="1"/></fields></fix>')
    config = write(tmp_path / "settings.toml", b"[venues.BANC]", b'dictionary = "bank.xml"')
    export = b"\n".join([at(3, "C"), at(2, "B"), at(1, "A"), b""])
    out, notes = run("decode", "-", "--config", config, stdin=export)
    assert out.index('"A"') < out.index('"B"') < out.index('"C"')
    assert notes.startswith(f"Warning: {tmp_path}/bank.xml:1: expected <field>, not <value>.")
    notes = " ".join(notes.split())
    assert "Standard input has its newest messages first" in notes
    assert "BANC, which the settings name in [venues], is in no message" in notes


def test_only_names_that_are_in_no_field_get_a_note(tmp_path):
    parties = {"OURS": ["FUND", "bank"], "DEALER": ["VIA_HUB"]}
    names = UnseenNames(Settings(parties=parties, hubs=["OURS", "ELSEWHERE"]))
    names.watch(read(write(tmp_path / "log", quote(b"448=VIA_HUB"))))
    assert list(names.notes()) == [
        "The CompID bank, which the settings name in parties.OURS, is in no message."
        " The nearest that is: BANK.",
        "Named in the settings, but in no message: ELSEWHERE.",
    ]
