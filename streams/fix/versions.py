"""Which version of FIX a message speaks."""

from typing import Final

from mypy_extensions import i64

# The position of each is its ApplVerID(1128) less 2. FIX Latest reads as FIX 5.0 SP2.
VERSIONS: Final = (
    "FIX.4.0",
    "FIX.4.1",
    "FIX.4.2",
    "FIX.4.3",
    "FIX.4.4",
    "FIX.5.0",
    "FIX.5.0SP1",
    "FIX.5.0SP2",
)
TRANSPORT: Final = "FIXT.1.1"
FIX_4_4: Final = 4
LATEST: Final = 7

_BY_BEGIN_STRING: Final = {name: version for version, name in enumerate(VERSIONS)}


def version_of(begin_string: str, appl_ver_id: i64) -> i64:
    if 2 <= appl_ver_id <= LATEST + 2:
        return appl_ver_id - 2
    return _BY_BEGIN_STRING.get(begin_string, LATEST)
