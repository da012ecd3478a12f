"""Label values that come from messages: bounded in number and length, and printable."""

from typing import Final

OTHER: Final = "(other)"
MAX_LENGTH: Final = 64


class LabelValues:
    """The first `limit` values keep their names, and all later ones share one."""

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._labels: dict[str, str] = {}

    def label(self, text: str) -> str:
        text = text[:MAX_LENGTH]
        known = self._labels.get(text)
        if known is not None:
            return known
        if len(self._labels) >= self._limit:
            return OTHER
        label = "".join([char if char.isprintable() else "\ufffd" for char in text])
        self._labels[text] = label
        return label
