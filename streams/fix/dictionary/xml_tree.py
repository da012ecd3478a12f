"""XML with a line number on every element, and no entities."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Final
from xml.parsers import expat

from streams.errors import DictionaryWarning, UserError

MAX_DEPTH: Final = 64


@dataclass(slots=True)
class Element:
    name: str
    attributes: dict[str, str]
    path: Path
    line: int
    children: list[Element] = field(default_factory=list)

    def error(self, problem: str) -> UserError:
        return UserError(f"{self.path}:{self.line}: {problem}")

    def pass_over(self, problem: str) -> None:
        message = f"{self.path}:{self.line}: {problem} This <{self.name}> is ignored."
        warnings.warn(message, DictionaryWarning, stacklevel=2)

    def __getitem__(self, attribute: str) -> str:
        value = self.attributes.get(attribute, "").strip()
        if not value:
            raise self.error(f"<{self.name}> needs a `{attribute}` attribute.")
        return value

    def section(self, name: str) -> list[Element]:
        """The elements inside its children of that name."""
        return [inner for child in self.children if child.name == name for inner in child.children]


def read_xml(path: Path) -> Element:
    parser = expat.ParserCreate()
    document = Element("", {}, path, 0)
    open_elements = [document]

    def here(name: str, attributes: dict[str, str]) -> Element:
        return Element(name, attributes, path, parser.CurrentLineNumber)

    def start(name: str, attributes: dict[str, str]) -> None:
        element = here(name, attributes)
        if len(open_elements) > MAX_DEPTH:
            raise element.error(f"elements are nested more than {MAX_DEPTH} deep.")
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def refuse_entity(name: str, *_: object) -> None:
        problem = f"the entity `{name}` is not expanded. Write its text in its place."
        raise here(name, {}).error(problem)

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: open_elements.pop()
    parser.EntityDeclHandler = refuse_entity
    parser.SkippedEntityHandler = refuse_entity
    try:
        with path.open("rb") as file:
            parser.ParseFile(file)
    except OSError as error:
        raise UserError(f"{path}: cannot read the dictionary: {error.strerror}.") from error
    except expat.ExpatError as error:
        place = f"{path}:{error.lineno}:{error.offset + 1}"
        raise UserError(f"{place}: not valid XML: {expat.ErrorString(error.code)}.") from error
    except (LookupError, ValueError) as error:
        raise UserError(f"{path}:1: {error}. Save the dictionary as UTF-8.") from error
    return document.children[0]
