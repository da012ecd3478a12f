"""Input that cannot be used."""

from enum import StrEnum


class Fault(StrEnum):
    """The `reason` of a dead letter."""

    NOT_FIX = "NOT_FIX"
    NO_MSG_TYPE = "NO_MSG_TYPE"
    TRUNCATED = "TRUNCATED"
    OVER_LIMIT = "OVER_LIMIT"
    STRICT = "STRICT"


class BadMessage(Exception):
    """The sender's fault, not ours: the message becomes a dead letter and the job goes on."""

    def __init__(self, reason: Fault, detail: str) -> None:
        super().__init__(detail)
        self.reason = reason
        self.detail = detail
