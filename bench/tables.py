"""Results as Markdown."""

import statistics
import sys
from collections.abc import Iterable, Sequence


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (header, *rows)]
    lines.insert(1, "|---" * len(header) + "|")
    print(f"\n### {title}\n", *lines, "", sep="\n", flush=True)


def spread(figures: Sequence[float], style: str = ",.0f") -> str:
    """The median, then the least and the most."""
    return (
        f"{statistics.median(figures):{style}} ({min(figures):{style}} to {max(figures):{style}})"
    )


def progress(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


class Targets:
    """Figures beside what they must reach."""

    def __init__(self) -> None:
        self._rows: list[tuple[str, str, str, bool]] = []

    def at_least(self, name: str, figure: float, target: float, style: str = "{:.2f}") -> None:
        self._rows.append(
            (name, style.format(figure), f"at least {style.format(target)}", figure >= target)
        )

    def at_most(self, name: str, figure: float, target: float, style: str = "{:.2f}") -> None:
        self._rows.append(
            (name, style.format(figure), f"at most {style.format(target)}", figure <= target)
        )

    def show(self, title: str) -> bool:
        """Returns whether all were met."""
        rows = [(*row, "yes" if met else "**no**") for *row, met in self._rows]
        table(title, ("Measure", "Figure", "Target", "Met"), rows)
        return all(met for *_, met in self._rows)
