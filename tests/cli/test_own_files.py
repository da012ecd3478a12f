"""What the commands say about a user's own files and settings."""

from streams.cli.jobs.unseen_names import UnseenNames
from streams.fix.framing.frames import split
from streams.fix.source import Source
from streams.pipeline import Pipeline
from streams.settings import Settings
from streams.settings.build import build_blueprint
from tests.cli.command import run
from tests.fix.forms import DATA_TAGS, quote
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


def test_a_warning_gives_its_tag_and_its_first_place(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bad_values = [b"%d=x" % tag for tag in (133, 134, 135, 62, 188, 190)]
    write(tmp_path / "log", at(1), quote(b"537=77"), quote(b"537=78", *bad_values))
    notes = " ".join(run("decode", "log")[1].split())
    assert "QuoteType(537) has a code that the dictionary does not list, first at log:2" in notes
    assert "OfferPx(133) has a value that its type cannot hold, first at log:3" in notes
    assert notes.count("first at") == 6
    assert "BAD_VALUE: other tags too" in notes


def test_a_record_in_another_form_is_a_dead_letter_that_names_it():
    pipeline = Pipeline(build_blueprint(Settings()), durable=False)
    (frame,) = split(b'<FIXML><Quot QID="Q1"/></FIXML>', DATA_TAGS)
    pipeline.process(frame, Source("fix.raw", 0, 0), 0, 0)
    (letter,) = pipeline.take().dead_letters
    assert letter.detail.startswith("The record holds FIXML")
