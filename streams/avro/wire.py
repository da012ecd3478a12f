"""What goes before a record to name its schema."""

from typing import Final

from streams.avro.schema import Schema

SINGLE_OBJECT_MAGIC: Final = b"\xc3\x01"  # then the schema's fingerprint
SINGLE_OBJECT_SIZE: Final = 10
REGISTRY_MAGIC: Final = b"\x00"  # then the schema's id in a registry
REGISTRY_SIZE: Final = 5


def single_object_prefix(schema: Schema) -> bytes:
    # Imported here because a replay to JSON never needs it, and it is slow to load.
    from fastavro.schema import fingerprint, to_parsing_canonical_form

    little_endian = fingerprint(to_parsing_canonical_form(schema), "CRC-64-AVRO")
    return SINGLE_OBJECT_MAGIC + bytes.fromhex(little_endian)


def registry_prefix(schema_id: int) -> bytes:
    return REGISTRY_MAGIC + schema_id.to_bytes(4, "big")
