"""Which tags the warnings were about, and where each first came."""

from collections.abc import Iterator

from streams.fix.dictionary.standard import standard_name
from streams.fix.source import Source
from streams.fix.warnings import FixWarning
from streams.pipeline import Output

_MOST_TAGS = 5  # for each code


class FirstWarnings:
    def __init__(self) -> None:
        self._by_code: dict[str, dict[int, tuple[FixWarning, Source]]] = {}

    def add(self, output: Output) -> None:
        for (code, tag), first in output.first_warnings.items():
            by_tag = self._by_code.setdefault(code, {})
            if len(by_tag) <= _MOST_TAGS:  # one more shows that there are others
                by_tag.setdefault(tag, first)

    def lines(self) -> Iterator[str]:
        for code, by_tag in self._by_code.items():
            for warning, source in list(by_tag.values())[:_MOST_TAGS]:
                yield f"{code}: {warning.describe(standard_name(warning.tag))}, first at {source}"
            if len(by_tag) > _MOST_TAGS:
                yield f"{code}: other tags too, which `decode` lists with each message"
