"""The committed schemas: current, self-contained, and compatible with the released ones."""

import copy
import json
import subprocess
import sys

import avro.schema
import fastavro
import pytest
from avro.compatibility import ReaderWriterCompatibilityChecker, SchemaCompatibilityType

from tests.avro.released import committed, released
from tests.fix.decoder import linked
from tests.fix.venues import BANK, with_dictionaries
from tests.support.tools import ROOT

COMMITTED, RELEASED = committed(), released()


def run_schemas(folder, *arguments) -> dict[str, str]:
    command = [sys.executable, "-m", "streams", "schemas", "--output", folder, *arguments]
    listed = subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True).stdout
    assert sorted(listed.splitlines()) == sorted(map(str, folder.iterdir()))
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_committed_schemas_have_not_drifted(tmp_path):
    written = run_schemas(tmp_path / "out")
    kept = {path.name: path.read_text() for path in (ROOT / "schemas").glob("*.avsc")}
    stale = [name for name in written | kept if written.get(name) != kept.get(name)]
    assert not stale, "run `quote-streams schemas` in the project's root"


def test_command_applies_the_dictionaries_in_the_settings(tmp_path):
    (tmp_path / "bank.xml").write_text(BANK)
    config = tmp_path / "quotes.toml"
    config.write_text('extra_msg_types = ["UA"]\n[venues.BANK]\ndictionary = "bank.xml"\n')
    written = run_schemas(tmp_path / "out", "--config", config)
    assert linked(json.loads(written["Quote.avsc"]))["Fixing"]["type"] == "date"
    assert "QuoteHit.avsc" in written


@pytest.mark.parametrize("name", COMMITTED)
def test_schema_stands_alone_and_is_named_as_its_file(name):
    assert fastavro.parse_schema(COMMITTED[name])["name"] == f"quotestreams.{name}"


def fields_by_path(fields: dict, path: str = "") -> dict[str, tuple]:
    found = {}
    for name, field in fields.items():
        if isinstance(field["type"], dict):
            found |= fields_by_path(field["type"], f"{path}{name}.")
        else:
            found[path + name] = field["type"], field.get("fixTag")
    return found


def breaks(old: dict, new: dict) -> list[str]:
    """Avro's rules in both directions; and ours, that a field keeps its logical type and tag."""
    if old == new:
        return []
    one, other = (avro.schema.parse(json.dumps(schema)) for schema in (old, new))
    found = []
    for reader, writer in ((one, other), (other, one)):
        result = ReaderWriterCompatibilityChecker().get_compatibility(reader, writer)
        if result.compatibility is not SchemaCompatibilityType.compatible:
            found += result.messages
    now = fields_by_path(linked(new))
    return found + [
        path for path, was in fields_by_path(linked(old)).items() if now.get(path) != was
    ]


@pytest.mark.parametrize("name", RELEASED)
def test_compatible_with_the_release(name):
    assert breaks(RELEASED[name], COMMITTED[name]) == []


@pytest.mark.parametrize(
    "change",
    [
        lambda fields: fields.append({"name": "NoDefault", "type": "long"}),
        lambda fields: fields.pop(0),
        lambda fields: fields[1].update(type=["null", "string"]),
        lambda fields: fields[1].update(fixTag=1),
    ],
)
def test_a_breaking_change_is_noticed(change):
    changed = copy.deepcopy(RELEASED["Reject"])
    change(changed["fields"])
    assert breaks(RELEASED["Reject"], changed)


def test_schemas_from_dictionaries_are_compatible_with_the_stock_ones(tmp_path):
    custom = with_dictionaries(tmp_path).catalog.schemas()
    for name in ("Quote", "QuoteRequest", "QuoteCancel"):
        assert custom[name] != COMMITTED[name]
        assert breaks(COMMITTED[name], custom[name]) == []
