"""Rebuilds an engine from its changelog, with every index and order as it was."""

from collections.abc import Iterator
from typing import Final

from streams.avro.binary import Reader
from streams.lifecycle.containers.entities import Chain, Entity
from streams.lifecycle.engine import Engine
from streams.lifecycle.intake.waiting import Waiting
from streams.lifecycle.meaning.routes import Directory
from streams.lifecycle.state.links import Item, Link
from streams.lifecycle.state.scopes import enlist
from streams.lifecycle.state.sessions import Repeats
from streams.lifecycle.state.subjects import Hit, Quote, Request
from streams.lifecycle.state.table import Status
from streams.results.inquiry import Inquiry
from streams.results.tracker import Tracker
from streams.store.box import Box
from streams.store.format import IN_ORDER, VERSION, UnknownFormat
from streams.store.load import Loader

_STEP: Final = 1000  # entities between two pauses


class Restore:
    def __init__(self) -> None:
        self._latest: dict[int, dict[int, bytes]] = {  # by kind, then by serial
            kind: {} for kind in IN_ORDER
        }

    def add(self, key: bytes, value: bytes | None) -> None:
        if value and value[0] > VERSION:
            raise UnknownFormat(
                f"The changelog has format {value[0]}, and this release reads up to {VERSION}."
                " Run the release that wrote it, or a later one."
            )
        try:
            of_kind, serial = self._latest[key[0]], Reader(key, 1).long()
        except LookupError:
            raise _damaged(f"a key, {key[:16].hex()}, that this release never writes") from None
        if value is None:
            of_kind.pop(serial, None)
        else:
            of_kind[serial] = value

    def into(self, engine: Engine, tracker: Tracker, directory: Directory) -> Iterator[None]:
        """It pauses often, since a large state takes seconds and other partitions are waiting."""
        loader = Loader(engine, tracker, directory)
        chained: list[Item] = []
        for kind, of_kind in self._latest.items():
            for done, serial in enumerate(sorted(of_kind), 1):
                try:
                    entity = loader.load(kind, serial, of_kind.pop(serial))
                except (LookupError, ValueError):
                    raise _damaged("a record that is cut short or refers to a lost one") from None
                _enter(entity, engine, tracker)
                if isinstance(entity, Item) and entity.joined:
                    chained.append(entity)
                if done % _STEP == 0:
                    yield
        for done, item in enumerate(sorted(chained, key=_joined)):
            if done % _STEP == 0:
                yield
            _chain_of(item).append(item)
        for link in list(engine.links.values()):
            engine.reschedule(link)


def _enter(entity: Entity, engine: Engine, tracker: Tracker) -> None:
    partition = engine.partition
    partition.last_serial = max(partition.last_serial, max(entity.serial, entity.joined))
    if isinstance(entity, Link):
        engine.links[entity.key] = entity
        engine.watch(entity)
    elif isinstance(entity, Inquiry):
        tracker.remember(entity)
        for trade in entity.trades:
            partition.last_serial = max(partition.last_serial, trade.serial)
    elif isinstance(entity, Item):
        entity.remember()
    if isinstance(entity, Quote) and entity.status is Status.OPEN:
        enlist(entity)


def _chain_of(item: Item) -> Chain:
    end = item.end
    if isinstance(item, Quote):
        return end.live_quotes if item.status is Status.OPEN else end.closed_quotes
    if isinstance(item, Request):
        return end.open_requests if item.status is Status.OPEN else end.closed_requests
    if isinstance(item, Hit):
        return end.hits
    if isinstance(item, Box):
        return end.shelf.boxes
    if isinstance(item, Waiting):
        return end.link.parked if item.is_parked else end.link.waiting
    return end.repeat_blocks if isinstance(item, Repeats) else end.link.queued


def _joined(item: Item) -> int:
    return item.joined


def _damaged(what: str) -> UnknownFormat:
    return UnknownFormat(
        f"The changelog holds {what}. Something else has written to it or deleted from it."
        " Stop the service and run `quote-streams reset`."
    )
