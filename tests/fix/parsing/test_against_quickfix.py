"""The decoder against QuickFIX/J, on messages generated from QuickFIX/J's own dictionaries."""

import json
import random
import subprocess
import zipfile
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import pytest

from streams.avro.catalog import DEFAULT_TYPES
from streams.fix.dictionary.model import FIRST_UNTYPED_TAG
from streams.fix.framing.wire import with_envelope
from tests.fix.decoder import is_group, java_classpath, present, stock
from tests.fix.oracle import value_of

QUICKFIXJ = ("org.quickfixj:quickfixj-core:3.0.0", "org.quickfixj:quickfixj-messages-all:3.0.0")
VERSIONS = {  # the dictionary, its BeginString and its ApplVerID
    "FIX40.xml": ("FIX.4.0", None),
    "FIX41.xml": ("FIX.4.1", None),
    "FIX42.xml": ("FIX.4.2", None),
    "FIX43.xml": ("FIX.4.3", None),
    "FIX44.xml": ("FIX.4.4", None),
    "FIX50.xml": ("FIXT.1.1", 7),
    "FIX50SP1.xml": ("FIXT.1.1", 8),
    "FIX50SP2.xml": ("FIXT.1.1", 9),
    "FIXLatest.xml": ("FIXT.1.1", 10),
}
DENSITIES = (0.1, 0.3, 0.5, 1.0)  # the share of optional members in each message
DATA_TAGS = stock().catalog.data_tags
LENGTH_TAGS = {data: length for length, data in DATA_TAGS.items()}
WRITTEN_APART = {8, 9, 35, 10, 1128, *DATA_TAGS}
# QuickFIX/J takes a data field's length from the tag one below it, which is wrong for these.
UNREADABLE = {data for length, data in DATA_TAGS.items() if length != data - 1}
LEFT_OUT = WRITTEN_APART | UNREADABLE


class Spec:
    def __init__(self, xml: bytes) -> None:
        self.root = root = ElementTree.fromstring(xml)
        self.header = list(root.find("header"))
        self.fields = {field.get("name"): field for field in root.find("fields")}
        self.components = {c.get("name"): c for c in root.findall("components/component")}
        self.messages = {message.get("msgtype"): message for message in root.find("messages")}

    def flat(self, elements):
        for element in elements:
            if element.tag == "component":
                yield from self.flat(self.components[element.get("name")])
            else:
                yield element

    def generate(self, elements, rng: random.Random, density: float, is_entry=False) -> bytes:
        wire = b""
        for position, element in enumerate(self.flat(elements)):
            field = self.fields[element.get("name")]
            tag = int(field.get("number"))
            is_wanted = (is_entry and position == 0) or rng.random() < density
            if not is_wanted or tag in LEFT_OUT or tag >= FIRST_UNTYPED_TAG:
                continue
            if element.tag == "group":
                size = rng.randint(1, 2)
                entries = (self.generate(element, rng, density, True) for _ in range(size))
                wire += b"%d=%d\x01%b" % (tag, size, b"".join(entries))
            elif tag in LENGTH_TAGS:
                # QuickFIX/J does not read by length in nested groups.
                data = b"\xe9" if is_entry or field.get("type") != "DATA" else b"\xe9\x0158=x"
                wire += b"%d=%d\x01%d=%b\x01" % (LENGTH_TAGS[tag], len(data), tag, data)
            else:
                wire += f"{tag}={sample(field, rng)}\x01".encode()
        return wire


def sample(field: ElementTree.Element, rng: random.Random) -> str:
    fix_type = field.get("type")
    day = f"20{rng.randint(10, 39)}{rng.randint(1, 12):02}{rng.randint(1, 28):02}"
    if len(field):
        return rng.choice(field).get("enum")
    if fix_type in ("PRICE", "PRICEOFFSET", "QTY", "AMT", "FLOAT", "PERCENTAGE"):
        return f"{rng.uniform(-1e6, 1e6):.{rng.randint(0, 9)}f}"
    if fix_type in ("UTCTIMESTAMP", "TIME"):
        return f"{day}-12:34:56.{rng.randint(0, 999):03}"
    if fix_type in ("LOCALMKTDATE", "DATE", "UTCDATE", "UTCDATEONLY"):
        return day
    is_flag = fix_type == "BOOLEAN" or field.get("name") == "PossResend"
    return rng.choice("YN") if is_flag else str(rng.randint(1, 9999))


@cache
def spec(name: str) -> Spec:
    jars = Path(java_classpath(*QUICKFIXJ)).parent
    with zipfile.ZipFile(next(jars.glob("quickfixj-messages-all-*.jar"))) as jar:
        found = Spec(jar.read(name))
    if name == "FIX44.xml":
        mend_request_reject(found.messages["AG"])
    return found


def mend_request_reject(message: ElementTree.Element) -> None:
    """QuickFIX/J's FIX 4.4 ends NoRelatedSym early. QuickFIX's, and its own later ones, do not."""
    names = [member.get("name") for member in message]
    for member in message[names.index("NoRelatedSym") + 1 : names.index("Text")]:
        message.remove(member)
        message.find("group").append(member)


def messages_of(version: str):
    """Each with the dictionaries that parse it."""
    begin_string, appl_ver_id = VERSIONS[version]
    transport = "FIXT11.xml" if appl_ver_id else version
    rng = random.Random(version)
    for msg_type in DEFAULT_TYPES:
        source = version if msg_type in spec(version).messages else transport
        for density in DENSITIES if msg_type in spec(source).messages else ():
            wire = f"35={msg_type}\x01".encode()
            wire += b"1128=%d\x01" % appl_ver_id if appl_ver_id else b""
            wire += spec(transport).generate(spec(transport).header, rng, density)
            wire += spec(source).generate(spec(source).messages[msg_type], rng, density)
            yield f"{transport} {source}", with_envelope(begin_string.encode(), wire)


@pytest.fixture(scope="module")
def parsed(tmp_path_factory) -> dict[str, list[tuple[bytes, dict]]]:
    """By version, each message and what QuickFIX/J made of it."""
    cases = [(version, *case) for version in VERSIONS for case in messages_of(version)]
    program = Path(__file__).with_name("java") / "ParseFix.java"
    folder = tmp_path_factory.mktemp("quickfix")  # a file here comes before one in a jar
    (folder / "FIX44.xml").write_bytes(ElementTree.tostring(spec("FIX44.xml").root))
    result = subprocess.run(
        ["java", "-XX:TieredStopAtLevel=1", "-cp", java_classpath(*QUICKFIXJ), program],
        input="".join(f"{dictionaries} {data.hex()}\n" for _, dictionaries, data in cases),
        capture_output=True,
        cwd=folder,
        text=True,
    )
    assert result.returncode == 0, result.stderr
    by_version = {version: [] for version in VERSIONS}
    for (version, _, data), line in zip(cases, result.stdout.splitlines(), strict=True):
        by_version[version].append((data, json.loads(line)))
    return by_version


def differences(fields: dict, ours: dict, theirs: dict, path: str):
    typed = {str(field["fixTag"]): (field, value) for field, value in present(fields, ours)}
    yield from (f"{path} {tag}: only one has it" for tag in typed.keys() ^ theirs.keys())
    yield from (f"{path} {item['tag']}: not typed" for item in ours["extra"])
    for tag in typed.keys() & theirs.keys():
        field, value = typed[tag]
        if is_group(field):
            for own, other in zip(value, theirs[tag], strict=True):
                yield from differences(field["type"], own, other, f"{path}/{tag}")
        elif value != value_of(field["type"], bytes.fromhex(theirs[tag])):
            yield f"{path} {tag}: the values differ"


@pytest.mark.parametrize("version", VERSIONS)
def test_every_field_is_typed_and_agrees(parsed, version):
    found = set()
    for data, theirs in parsed[version]:
        ours = stock().record(data)
        fields = stock().linked_schema(ours["MsgType"])
        if ours["MsgType"] == "R" and version in ("FIX40.xml", "FIX41.xml") and ours["RelatedSym"]:
            body = present(fields["RelatedSym"]["type"], ours["RelatedSym"][0])
            theirs["146"] = [{str(f["fixTag"]): theirs.pop(str(f["fixTag"])) for f, _ in body}]
        found.update(differences(fields, ours, theirs, ours["MsgType"]))
    assert parsed[version]
    assert not found, sorted(found)
