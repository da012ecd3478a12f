"""Fails if an import circle or a folder has grown too large to take in at once.

The order of the packages is checked by import-linter, from pyproject.toml.
"""

import sys
from collections import Counter
from pathlib import Path

import grimp

LARGEST_CIRCLE = 5
LARGEST_FOLDER = 16


def faults() -> set[str]:
    graph = grimp.build_graph("streams", cache_dir=None)
    found = set()
    for module in graph.modules:
        circle = graph.find_upstream_modules(module) & graph.find_downstream_modules(module)
        if len(circle) >= LARGEST_CIRCLE:  # it leaves out the module itself
            found.add(f"These import one another: {', '.join(sorted({module, *circle}))}.")
    files = (path for top in ("streams", "tests") for path in Path(top).rglob("[!_]*.py"))
    for folder, count in Counter(path.parent for path in files).items():
        if count > LARGEST_FOLDER:
            found.add(f"{folder} has {count} files: give it parts.")
    return found


if __name__ == "__main__":
    sys.exit("\n".join(sorted(faults())) or None)
