import pytest
import typer

from streams.cli.jobs.inputs import select
from streams.replay.bounds import EARLIEST, LATEST, Moment, Offset, Places, parse_bound

EIGHT = 1_740_988_800_000_000  # 2025-03-03 08:00 UTC
HOUR = 3_600_000_000


@pytest.mark.parametrize(
    ("text", "bound"),
    [
        ("2025-03-03T08:00:00Z", Moment(EIGHT)),
        ("2025-03-03 09:00+01:00", Moment(EIGHT)),
        ("2025-03-03", Moment(EIGHT - 8 * HOUR)),
        ("20250303-08:00:00", Moment(EIGHT)),
        ("20250303-08:00:00.250", Moment(EIGHT + 250_000)),
        ("-2h", Moment(EIGHT - 2 * HOUR)),
        ("-1h30m", Moment(EIGHT - 3 * HOUR // 2)),
        ("now", Moment(EIGHT)),
        ("1901-01-01", Moment(0)),
        ("1500", Offset(1500)),
        ("0@15, 2@7", Places({0: 15, 2: 7})),
        ("earliest", EARLIEST),
        ("latest", LATEST),
    ],
)
def test_a_bound_is_read(text, bound):
    assert parse_bound(text, EIGHT) == bound


@pytest.mark.parametrize(
    "text", ["", "2h", "10:30", "yesterday", "20251303-08:00:00", "0@", "0@1,0@2", "-", "9" * 30]
)
def test_a_bound_that_is_none_is_refused(text):
    with pytest.raises(ValueError, match=r"give a time|named twice"):
        parse_bound(text, EIGHT)


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ((None, None, None, None), "give FIX logs"),
        ((["a.log"], "-1h", None, None), "not for files"),
        ((None, "-1h", "-2h", None), "must be before"),
        ((None, "-1h", None, "long"), "duration"),
    ],
)
def test_arguments_that_name_no_input_are_refused(arguments, complaint):
    with pytest.raises(typer.BadParameter, match=complaint):
        select(*arguments)
