"""Which wire format the output topics get."""

from collections.abc import Mapping

from streams.avro.reader import PlainReader, RecordReader
from streams.avro.wire import registry_prefix
from streams.pipeline import Blueprint
from streams.settings import Settings


def choose_wire_format(
    settings: Settings, blueprint: Blueprint, outputs: Mapping[str, str]
) -> None:
    """Set what goes before each record, unless it is the default. Call before any output."""
    if settings.plain_avro:
        blueprint.prefixes |= dict.fromkeys(outputs.values(), b"")
    if settings.registry.url is None:
        return
    # Imported here because Confluent's client is slow to load.
    from streams.avro.registry import SchemaRegistry, subject_of

    registry = SchemaRegistry(settings.registry.client_config())
    schemas, register = blueprint.schemas(), settings.registry.auto_register
    for topic, name in outputs.items():
        schema_id = registry.resolve(subject_of(topic), schemas[name], register=register)
        blueprint.prefixes[name] = registry_prefix(schema_id)


def record_reader(settings: Settings, blueprint: Blueprint, name: str) -> RecordReader:
    """Reads a topic whose schema has this name."""
    if settings.plain_avro:
        return PlainReader(blueprint.schemas()[name])
    if settings.registry.url is None:
        return RecordReader(blueprint.readable_schemas())

    from streams.avro.registry import SchemaRegistry

    registry = SchemaRegistry(settings.registry.client_config())
    return RecordReader(blueprint.readable_schemas(), registry.fetch)
