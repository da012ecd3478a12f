"""What the settings fix, for every pipeline of a process."""

from typing import Final

from mypy_extensions import i64

from streams.avro.catalog import FOLLOWED_TYPES, MARKET_DATA_TYPES, Catalog
from streams.avro.schema import Schema
from streams.avro.wire import single_object_prefix
from streams.fix.framing.header import Header
from streams.fix.framing.wire import DataTags
from streams.lifecycle.meaning.routes import Directory, Route
from streams.lifecycle.meaning.rules import StateLimits
from streams.records.declared import DEAD_LETTER, EVENT, OUTCOME, TRADE
from streams.records.fields import LATEST


class Blueprint:
    """All that the settings fix. The pipelines of a process share one."""

    def __init__(
        self,
        catalog: Catalog,
        directory: Directory,
        limits: StateLimits,
        mapped_types: set[str],
        record_version: i64,
    ) -> None:
        self.catalog: Final = catalog
        self.directory: Final = directory
        self.limits: Final = limits
        self.data_tags: Final = DataTags(catalog.data_tags)
        self.record_version: Final = record_version  # of what the topics get
        self.prefixes: dict[str, bytes] = {}  # by schema name; single-object unless set first
        # "" makes a dead letter.
        self._read_types: Final = {"", *catalog.names, *FOLLOWED_TYPES, *mapped_types}

    def schemas(self) -> dict[str, Schema]:
        return {**self.catalog.schemas(), **self._own_schemas()}

    def readable_schemas(self) -> list[Schema]:
        """Those of every version: a topic keeps what it got before `record_version` was changed."""
        versions = [one.schema(version) for one in (EVENT, OUTCOME) for version in (1, LATEST)]
        return [*self.schemas().values(), *versions]

    def prefix(self, name: str) -> bytes:
        prefix = self.prefixes.get(name)
        if prefix is None:
            msg_types = {name: msg_type for msg_type, name in self.catalog.names.items()}
            schema = self._own_schemas().get(name) or self.catalog.schema(msg_types[name])
            prefix = self.prefixes[name] = single_object_prefix(schema)
        return prefix

    def route(self, sender: str, target: str) -> Route:
        return self.directory.route(sender, target)

    def reads(self, header: Header) -> bool:
        """If not, the message's header is all that matters."""
        if header.msg_type in self._read_types:
            return True
        if header.msg_type not in MARKET_DATA_TYPES:
            return False
        return self.route(header.sender, header.target).profile.dialect.market_data_quotes

    def _own_schemas(self) -> dict[str, Schema]:
        own = (EVENT, OUTCOME, TRADE, DEAD_LETTER)
        return {one.name: one.schema(self.record_version) for one in own}
