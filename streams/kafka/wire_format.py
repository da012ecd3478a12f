"""Which wire format the output topics get."""

from collections.abc import Iterable

from streams.avro.reader import RecordReader
from streams.avro.schema import Schema
from streams.avro.wire import registry_prefix
from streams.kafka.client.names import Names
from streams.pipeline import Blueprint
from streams.settings.registry import Registry


def use_registry(settings: Registry, blueprint: Blueprint, names: Names) -> None:
    """With a registry set, make records name their schemas by its ids. Call before any output."""
    if settings.url is None:
        return
    # Imported here because Confluent's client is slow to load.
    from streams.avro.registry import SchemaRegistry, subject_of

    registry = SchemaRegistry(settings.client_config())
    schemas = blueprint.schemas()
    for topic, name in names.outputs(blueprint.catalog.names.values()).items():
        schema = schemas[name]
        schema_id = registry.resolve(subject_of(topic), schema, register=settings.auto_register)
        blueprint.prefixes[name] = registry_prefix(schema_id)


def record_reader(settings: Registry, schemas: Iterable[Schema]) -> RecordReader:
    """Reads records in either wire format."""
    if settings.url is None:
        return RecordReader(schemas)

    from streams.avro.registry import SchemaRegistry

    return RecordReader(schemas, SchemaRegistry(settings.client_config()).fetch)
