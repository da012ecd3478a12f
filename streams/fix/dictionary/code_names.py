"""FIX's names for the codes that give a reason or a status. tools/make_dictionary.py lists them."""

import json
from typing import Final

from streams.fix.dictionary.standard import TABLE

CODE_NAMES: Final = TABLE.with_name("code_names.json")  # a compiled module's __file__ is wrong

_NAMES: Final[dict[int, dict[str, str]]] = {
    int(tag): names for tag, names in json.loads(CODE_NAMES.read_bytes()).items()
}


def code_name(tag: int, code: str) -> str | None:
    """Such as ORDER_EXCEEDS_LIMIT for OrdRejReason(103) 3. None for a venue's own code."""
    names = _NAMES.get(tag)
    return None if names is None else names.get(code.lstrip("0") or "0")
