"""The fields of a fill, in the order in which the changelog stores them.

A new field goes at the end, with the changelog's new format as its `since`.
"""

from streams.records.fields import DECIMAL, LONG, STRING, Field, Record

FILL = Record(
    "Fill",
    "One execution.",
    [
        Field("exec_id", STRING, given=True),
        Field("price", DECIMAL, given=True),
        Field("quantity", DECIMAL, given=True),
        Field("instrument", STRING, "Its SecurityID, else its symbol.", since=2),
        Field("level", DECIMAL, "In its trade's unit.", since=2),
        Field(
            "leg", LONG, "Which of its trade's legs it is of, unless it is of the whole.", since=2
        ),
    ],
    methods=["read"],
)
