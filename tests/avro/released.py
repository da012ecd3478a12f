"""The schemas of the last release, which later ones must stay compatible with.

At a release, freeze them again: python -m tests.avro.released
"""

import json
import lzma
from pathlib import Path

from tests.support.tools import ROOT

FROZEN = Path(__file__).with_name("released-schemas.json.xz")


def committed() -> dict[str, dict]:
    paths = sorted(path for path in (ROOT / "schemas").iterdir() if path.is_file())
    return {path.stem: json.loads(path.read_text()) for path in paths}


def released() -> dict[str, dict]:
    return json.loads(lzma.decompress(FROZEN.read_bytes()))


if __name__ == "__main__":
    FROZEN.write_bytes(lzma.compress(json.dumps(committed()).encode()))
