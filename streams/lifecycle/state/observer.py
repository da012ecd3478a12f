"""How the layers above follow the lifecycle, which knows nothing of what they make of it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from streams.lifecycle.meaning.action import Action
from streams.records.codes import EventType
from streams.records.event import Event

if TYPE_CHECKING:
    from streams.lifecycle.state.subjects import Hit, Request, Subject


class Observer:
    """It may read what it is shown, and must change none of it. This one does nothing."""

    def on_event(self, event: Event, action: Action, subject: Subject) -> None:
        """A hit is shown before it closes its quote, so the prices are as it found them."""

    def on_request_closed(self, request: Request, by: EventType, action: Action) -> None:
        """`by` may be an event of its last quote, or of its hit."""

    def on_request_forgotten(self, request: Request) -> None:
        """No later event will be about it."""

    def on_hit_forgotten(self, hit: Hit) -> None:
        """Likewise."""

    def on_turn_end(self) -> None:
        """A message or a deadline has given all of its events."""
