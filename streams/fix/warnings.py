"""What was off in a message that could still be read."""

from enum import StrEnum
from typing import Final

from mypy_extensions import i64

MAX_WARNINGS: Final = 100  # for one message


class WarningCode(StrEnum):
    BODY_LENGTH = "BODY_LENGTH"
    CHECKSUM = "CHECKSUM"
    MISSING_FIELD = "MISSING_FIELD"
    CONDITIONAL_FIELD = "CONDITIONAL_FIELD"
    GROUP_COUNT = "GROUP_COUNT"
    UNKNOWN_CODE = "UNKNOWN_CODE"
    BAD_VALUE = "BAD_VALUE"
    REPEATED_TAG = "REPEATED_TAG"
    DATA_LENGTH = "DATA_LENGTH"
    MALFORMED_FIELD = "MALFORMED_FIELD"


_SENTENCES: Final = {
    WarningCode.BODY_LENGTH: "{} is wrong or missing",
    WarningCode.CHECKSUM: "{} is wrong or missing",
    WarningCode.MISSING_FIELD: "the required field {} is missing",
    WarningCode.CONDITIONAL_FIELD: "{} is missing, and the message's other fields call for it",
    WarningCode.GROUP_COUNT: "{} is not the number of entries that follow",
    WarningCode.UNKNOWN_CODE: "{} has a code that the dictionary does not list",
    WarningCode.BAD_VALUE: "{} has a value that its type cannot hold",
    WarningCode.REPEATED_TAG: "{} appears more than once",
    WarningCode.DATA_LENGTH: "{} is wrong, or missing before its data field",
    WarningCode.MALFORMED_FIELD: "a field is not of the form tag=value",
}


class FixWarning:
    def __init__(self, code: WarningCode, tag: i64) -> None:
        self.code = code
        self.tag = tag

    def describe(self, field_name: str) -> str:
        field = f"{field_name}({self.tag})" if field_name else f"tag {self.tag}"
        return _SENTENCES[self.code].format(field)

    def __repr__(self) -> str:
        return f"{self.code}({self.tag})"


def warn(warnings: list[FixWarning], code: WarningCode, tag: i64) -> None:
    """Once for each code and tag, however many entries of a group have the same fault."""
    if len(warnings) == MAX_WARNINGS:
        return
    for warning in warnings:
        if warning.tag == tag and warning.code is code:
            return
    warnings.append(FixWarning(code, tag))
