"""FIX's names for the codes that give a reason or a status. tools/make_dictionary.py lists them."""

import json
from pathlib import Path
from typing import Final

CODE_NAMES: Final = Path(__file__).with_name("code_names.json")

_NAMES: Final[dict[int, dict[str, str]]] = {
    int(tag): names for tag, names in json.loads(CODE_NAMES.read_bytes()).items()
}


def code_name(tag: int, code: str) -> str | None:
    """Such as ORDER_EXCEEDS_LIMIT for OrdRejReason(103) 3. None for a venue's own code."""
    names = _NAMES.get(tag)
    return None if names is None else names.get(code.lstrip("0") or "0")
