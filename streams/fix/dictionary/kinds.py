"""What a field's value is, as far as decoding cares."""

from typing import Final


class Kind:
    """Plain constants rather than an enum, so that mypyc turns each use into a C integer."""

    TEXT: Final = 0
    WORDS: Final = 1  # codes with spaces between them
    INTEGER: Final = 2
    DECIMAL: Final = 3
    BOOLEAN: Final = 4
    TIMESTAMP: Final = 5
    DATE: Final = 6
    DATA: Final = 7
    GROUP: Final = 8  # the count field of a repeating group


# Every other FIX type is text: STRING, CHAR, CURRENCY, MONTHYEAR, TZTIMESTAMP and so on.
_FIX_TYPES: Final = {
    Kind.WORDS: "MULTIPLECHARVALUE MULTIPLESTRINGVALUE MULTIPLEVALUESTRING",
    Kind.INTEGER: "INT LENGTH SEQNUM TAGNUM DAYOFMONTH NUMINGROUP",
    Kind.DECIMAL: "FLOAT PRICE PRICEOFFSET QTY QUANTITY AMT PERCENTAGE",
    Kind.BOOLEAN: "BOOLEAN",
    Kind.TIMESTAMP: "UTCTIMESTAMP TIME",
    Kind.DATE: "LOCALMKTDATE UTCDATE UTCDATEONLY DATE",
    Kind.DATA: "DATA XMLDATA",
}
_KINDS: Final = {name: kind for kind, names in _FIX_TYPES.items() for name in names.split()}


def kind_of(fix_type: str) -> int:
    return _KINDS.get(fix_type, Kind.TEXT)
