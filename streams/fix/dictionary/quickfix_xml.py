"""Reads a dictionary in QuickFIX's XML format."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Final

from streams.fix.dictionary.kinds import Kind
from streams.fix.dictionary.model import Block, Dictionary, Field, Member, MessageType, member_of
from streams.fix.dictionary.xml_tree import MAX_DEPTH, Element, read_xml

_MAX_EXPANDED_MEMBERS: Final = 100_000  # the largest standard message has under 10,000


def read_dictionary(path: Path, fallback: Dictionary | None = None) -> Dictionary:
    """Fields and components that the file uses without defining them come from `fallback`."""
    root = read_xml(path)
    if root.name != "fix":
        raise root.error(f"a QuickFIX dictionary starts with <fix>, not <{root.name}>.")
    return _Reader(root, fallback).dictionary()


def identifier(name: str) -> str:
    """The nearest name that Avro allows."""
    name = re.sub(r"[^A-Za-z0-9_]", "_", name)
    return name if name[:1].isalpha() else f"F{name}"


def _field(element: Element) -> Field:
    number = element["number"]
    if not re.fullmatch(r"0*[1-9][0-9]{0,8}", number[:20]):
        raise element.error(f"the tag `{number}` is not a number from 1 to 999999999.")
    is_open = element.attributes.get("allowOtherValues") == "true"
    codes = () if is_open else _codes(element)
    return Field(
        int(number), identifier(element["name"]), element["type"].upper(), frozenset(codes)
    )


def _codes(field: Element) -> Iterator[str]:
    for value in field.children:
        if code := value.attributes.get("enum", "").strip():
            yield code
        else:
            value.pass_over(f"a code of `{field['name']}` needs an `enum` attribute.")


def _by_key(elements: list[Element], name: str, key: str) -> dict[str, Element]:
    """Published files have slips. The first definition counts, unless its tag is in doubt."""
    found: dict[str, Element] = {}
    for element in elements:
        if element.name != name:
            element.pass_over(f"expected <{name}>, not <{element.name}>.")
            continue
        first = found.setdefault(element[key], element)
        if first is element or _content(first) == _content(element):
            continue
        problem = f"the {name} `{element[key]}` is also on line {first.line}"
        if name == "field" and _field(first).tag != _field(element).tag:
            raise element.error(f"{problem}, with another tag. Rename one of them.")
        element.pass_over(f"{problem}.")
    return found


def _content(element: Element) -> object:
    return element.name, element.attributes, [_content(child) for child in element.children]


def _members(elements: list[Element]) -> Iterator[Element]:
    for element in elements:
        if element.name == "value":
            element.pass_over("a code belongs inside its field's definition, in <fields>.")
        else:
            yield element


class _Reader:
    def __init__(self, root: Element, fallback: Dictionary | None) -> None:
        self.root = root
        self.components = _by_key(root.section("components"), "component", "name")
        definitions = _by_key(root.section("fields"), "field", "name")
        self.own_fields = {name: _field(element) for name, element in definitions.items()}
        known = fallback.fields.values() if fallback else ()
        self.fields = {name: f for f in known for name in (*f.former_names, f.name)}
        self.fields.update(self.own_fields)
        self.fallback_blocks = fallback.blocks if fallback else {}
        self.blocks: dict[str, Block] = {}
        self.sizes: dict[Block, tuple[int, int]] = {}  # members and depth, once expanded
        self.data_tags: dict[int, int] = {}
        self.unfinished: list[str] = []

    def dictionary(self) -> Dictionary:
        header = self._block("Header", self.root, self.root.section("header"))
        trailer = self._block("Trailer", self.root, self.root.section("trailer"))
        elements = _by_key(self.root.section("messages"), "message", "msgtype")
        messages = {
            msg_type: MessageType(self._block(identifier(e["name"]), e, e.children))
            for msg_type, e in elements.items()
        }
        self._pair_data_by_name()
        fields = {field.tag: field for field in self.own_fields.values()}
        return Dictionary(fields, self.blocks, header, trailer, messages, self.data_tags)

    def _block(self, name: str, element: Element, children: list[Element]) -> Block:
        if len(self.unfinished) > MAX_DEPTH:
            raise element.error(f"`{name}` is nested more than {MAX_DEPTH} deep.")
        self.unfinished.append(name)
        block = Block(name, [self._member(child, name) for child in _members(children)])
        self.unfinished.pop()
        inner = [self.sizes.get(m.part, (0, 0)) for m in block.members if isinstance(m.part, Block)]
        size = len(block.members) + sum(size for size, _ in inner)
        depth = 1 + max((depth for _, depth in inner), default=0)
        if size > _MAX_EXPANDED_MEMBERS or depth > MAX_DEPTH:
            raise element.error(f"`{name}` is too large once its components are written out.")
        self.sizes[block] = size, depth
        self._pair_data_by_place(block)
        return block

    def _member(self, element: Element, parent: str) -> Member:
        required = element.attributes.get("required", "").upper() == "Y"
        if element.name == "field":
            return member_of(self._named_field(element), required)
        if element.name == "component":
            return member_of(self._component(element), required)
        if element.name != "group":
            raise element.error(f"expected <field>, <group> or <component>, not <{element.name}>.")
        count = self._named_field(element)
        group = self._block(parent + count.name.removeprefix("No"), element, element.children)
        group.count = count
        return member_of(group, required)

    def _named_field(self, element: Element) -> Field:
        if element["name"] not in self.fields:
            raise element.error(f"the field `{element['name']}` is not defined in <fields>.")
        return self.fields[element["name"]]

    def _component(self, reference: Element) -> Block:
        name = reference["name"]
        if name in self.blocks:
            return self.blocks[name]
        if name not in self.components:
            if name not in self.fallback_blocks:
                raise reference.error(f"the component `{name}` is not defined in <components>.")
            return self.fallback_blocks[name]
        if f"<{name}>" in self.unfinished:
            raise reference.error(f"the component `{name}` contains itself.")
        self.unfinished.append(f"<{name}>")
        element = self.components[name]
        block = self._block(identifier(name), element, element.children)
        self.unfinished.pop()
        only = block.members[0].part if len(block.members) == 1 else None
        if isinstance(only, Block) and any(child.name == "group" for child in element.children):
            only.name, block = block.name, only  # a component that only wraps a group is the group
        self.blocks[name] = block
        return block

    def _pair_data_by_place(self, block: Block) -> None:
        for before, member in zip(block.members, block.members[1:], strict=False):
            length, data = before.part, member.part
            if not isinstance(length, Field) or not isinstance(data, Field):
                continue
            if length.type == "LENGTH" and data.kind == Kind.DATA:
                self.data_tags[length.tag] = data.tag

    def _pair_data_by_name(self) -> None:
        for name, data in self.own_fields.items():
            length = self.fields.get(f"{name}Len") or self.fields.get(f"{name}Length")
            if length and data.kind == Kind.DATA:
                self.data_tags[length.tag] = data.tag
