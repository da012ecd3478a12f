"""Many dialogs at once, in the order of time."""

import heapq
import time
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from operator import attrgetter
from typing import TypeVar

from streams.simulator.dialog import Dialog
from streams.simulator.market import BONDS, DEALERS, PAIRS, Market
from streams.simulator.sessions import MILLISECOND, SECOND, Draft, Sent, Sessions
from streams.simulator.shipping import Shipped
from streams.simulator.stories import Ending, any_request, price_stream, request
from streams.simulator.venues import any_variation

DEFAULT_START = 1_740_988_800 * SECOND  # Monday 2025-03-03, 08:00 UTC

Timed = TypeVar("Timed", Sent, Shipped)


def simulate(
    seed: int = 1,
    *,
    start: int = DEFAULT_START,
    rate: float = 1000,
    seconds: float | None = None,
    clients: int = 8,
    varied: float = 0,
) -> Iterator[Sent]:
    """Messages in the order of their times. The same arguments give the same bytes.

    `rate` is the messages per second once under way. New dialogs begin for `seconds`, or for
    ever; the last ones take up to half a minute more to end. A `varied` share of the dialogs go as
    in `venues`.
    """
    market = Market(seed, start, clients)
    end = None if seconds is None else start + int(seconds * SECOND)
    return _send(_interleave(market, start, end, rate, varied), start)


def showcase(start: int) -> Iterator[Sent]:
    """Four dialogs in about eight seconds, few enough to follow by eye."""
    market = Market(1, start, clients=3)
    alder, birch, cedar, elm, larch, rowan = DEALERS
    scenes = (
        (0, PAIRS[0], False, (alder, elm, cedar), 2, Ending.TRADE),
        (2, PAIRS[2], False, (birch,), 1, Ending.LAST_LOOK_REJECT),
        (5, BONDS[0], True, (cedar, larch, rowan), 3, Ending.TRADE),
        (8, PAIRS[1], False, (alder,), 1, Ending.SILENCE),
    )
    drafts: list[Draft] = []
    for second, instrument, on_platform, dealers, lifetime, ending in scenes:
        begins = start + second * SECOND
        dialog = Dialog(market, instrument, begins, on_platform)
        drafts += request(dialog, begins, dealers, lifetime * SECOND, ending, mishaps=False)
    return _send(sorted(drafts, key=attrgetter("time")), start)


def paced(
    messages: Iterable[Timed], wait: Callable[[float], object] = time.sleep
) -> Iterator[Timed]:
    """Hold each message until the wall clock reaches its time."""
    for message in messages:
        while (early := message.time / SECOND - time.time()) > 0:
            wait(early)
        yield message


def _interleave(
    market: Market, start: int, end: int | None, rate: float, varied: float
) -> Iterator[Draft]:
    planned: list[tuple[int, int, Draft]] = []
    order = count()
    elapsed = 0.0
    begins = start
    while end is None or begins < end:
        story = price_stream if market.chance(0.3) else any_request
        if varied and market.chance(varied):  # with none, the dice must fall as they always have
            story = any_variation
        drafts = story(market, begins)
        for draft in drafts:
            heapq.heappush(planned, (draft.time, next(order), draft))
        elapsed += market.random.expovariate(rate / len(drafts))
        begins = start + int(elapsed * 1000) * MILLISECOND
        while planned and planned[0][0] <= begins:
            yield heapq.heappop(planned)[2]
    while planned:
        yield heapq.heappop(planned)[2]


def _send(drafts: Iterable[Draft], start: int) -> Iterator[Sent]:
    sessions = Sessions()
    next_check = start + SECOND
    for draft in drafts:
        while next_check <= draft.time:
            yield from sessions.heartbeats(next_check)
            next_check += SECOND
        yield from sessions.send(draft)
