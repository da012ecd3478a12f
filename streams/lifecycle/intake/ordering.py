"""Puts a link's messages back in the order in which they were sent, when one end's come late.

Stamps alone cannot tell a late end from a slow clock, and under a slow clock the log's order is the
right one. So a link is `uneven` only once a reply has come well before what it answers. From then
on each message is queued, as a timer at its own stamp: that fires when both ends are past it.
"""

from streams.lifecycle.intake import waiting
from streams.lifecycle.meaning.action import Action
from streams.lifecycle.state.links import End, Link
from streams.lifecycle.state.sessions import Session


class Queued(waiting.Held):
    """A message that waits for all that the other end sent before it."""


def admit(sender: End, session: Session, action: Action, data: bytes) -> bool:
    """Passes the action on, now or in its turn. False as for `dispatch.apply`."""
    link = sender.link
    if link.is_uneven and not link.are_ends_apart(link.skew):
        link.is_uneven = False
    if not link.is_uneven or len(data) > waiting.LARGEST:
        release_all(link)
        return waiting.admit(sender, action, data)
    queued = Queued(sender, link.partition.next_serial(), action, data)
    queued.remember()
    queued.join(link.queued)
    due = action.clock_time - max(0, sender.ahead_of_peer())
    if due < session.last_turn <= due + link.rules.max_grace:
        due = session.last_turn  # a session keeps its own order, whatever its stamps
    session.last_turn = due
    sender.set(queued, due)
    return True


def release(queued: Queued) -> None:
    queued.forget()
    while not waiting.admit(queued.end, queued.action, queued.data):
        pass


def release_all(link: Link) -> None:
    if link.queued.size:
        for queued in sorted(
            [one for one in link.queued.all() if isinstance(one, Queued)], key=_turn
        ):
            release(queued)
            link.observer.on_turn_end()


def _turn(queued: Queued) -> tuple[int, int]:
    return queued.due, queued.serial
