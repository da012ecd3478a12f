"""Why a counterparty refused, in its own words and by the name of its code."""

from collections.abc import Iterator, Mapping
from typing import Any

from streams.fix.dictionary.code_names import code_name
from streams.fix.dictionary.standard import standard_name
from streams.fix.tags import Tag
from streams.lifecycle.meaning.messages import CODE_TAGS, ENTRY_CODE_TAGS

_SHOWS_CODE = ("STATUS", "REJECTED", "REQUEST_REJECTED", "TRADE_REJECTED", "TRADE_DISPUTED")


def reasons_of(record: Mapping[str, Any]) -> Iterator[str]:
    """Of an event, an outcome or a trade."""
    if record.get("text"):
        yield f'"{record["text"]}"'
    if "msg_type" not in record:
        if name := record.get("code_name") or (record.get("code") and f"code {record['code']}"):
            yield name
    elif record["code"] and record["type"] in _SHOWS_CODE:
        yield _named(record)


def _named(event: Mapping[str, Any]) -> str:
    """An event does not say which tag its code is from, but few tags fit its message and name."""
    code, name = event["code"], event.get("code_name")
    tags = CODE_TAGS.get(event["msg_type"], [])
    if event["msg_type"] == "b" and event["quote_entry_id"]:
        tags = [*ENTRY_CODE_TAGS, *tags]
    if len(code) > 1:
        tags = [tag for tag in tags if tag != Tag.ORD_STATUS]  # which is one character
    if "code_name" in event:  # version 1 of the record has none
        tags = [tag for tag in tags if code_name(tag, code) == name]
    if len(tags) != 1:
        return name or f"code {code}"
    return f"{standard_name(tags[0])} {code_name(tags[0], code) or code}"
