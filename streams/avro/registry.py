"""A Schema Registry, through Confluent's client: ids for our schemas, and schemas for ids.

A writer asks only at start, so an outage afterwards cannot stop it.
"""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from http import HTTPStatus

from confluent_kafka.schema_registry import Schema, SchemaRegistryClient
from confluent_kafka.schema_registry.error import SchemaRegistryError
from httpx2 import HTTPError

from streams.avro.files import as_java_prints, render
from streams.avro.reader import UnreadableRecord
from streams.avro.schema import Schema as AvroSchema
from streams.errors import NotAllowed, UserError

# Left alone, the client waits for ever.
_PATIENCE = {"timeout": 10, "max.retries": 2, "retries.wait.ms": 500}
_NOT_REGISTERED = (40401, 40402, 40403)  # no such subject, version or schema
_NO_SUCH_ROUTE = (HTTPStatus.NOT_FOUND, HTTPStatus.METHOD_NOT_ALLOWED)
_REFUSALS = (
    HTTPStatus.UNAUTHORIZED,
    HTTPStatus.FORBIDDEN,
    HTTPStatus.CONFLICT,
    HTTPStatus.UNPROCESSABLE_ENTITY,  # as from a registry in read-only mode
    *_NO_SUCH_ROUTE,  # as from a proxy that passes only look-ups
)


def subject_of(topic: str) -> str:
    return f"{topic}-value"


class SchemaRegistry:
    def __init__(self, config: Mapping[str, str]) -> None:
        self.url = config["url"]
        try:
            self._client = SchemaRegistryClient({**config, **_PATIENCE})
        except OSError as error:
            raise UserError(
                f"Cannot load the TLS files for the schema registry: {error}. Check that "
                "registry.ca_file, cert_file and key_file are readable PEM files."
            ) from None

    def resolve(self, subject: str, schema: AvroSchema, *, register: bool) -> int:
        """The schema's id. Looking first lets a read-only login start the service."""
        schema_id = self.find(subject, schema)
        if schema_id is not None:
            return schema_id
        if not register:
            raise NotAllowed(
                f"The schema registry at {self.url} lacks this release's schema under {subject}, "
                "and registry.auto_register is off. Register the file that `quote-streams schemas` "
                "writes with the same settings, or turn auto_register on."
            )
        with self._asking(f"register {subject}"):
            return int(self._client.register_schema(subject, _as_text(schema)))

    def find(self, subject: str, schema: AvroSchema) -> int | None:
        """Apicurio matches by exact text, so ask for each text that the schema may be under."""
        file = render(schema)
        for text in (as_java_prints(schema), json.dumps(schema), file, file.rstrip()):
            if (schema_id := self._find_text(subject, text)) is not None:
                return schema_id
        return None

    def _find_text(self, subject: str, text: str) -> int | None:
        with self._asking(f"look up {subject}"):
            try:
                found = self._client.lookup_schema(subject, Schema(text, "AVRO"))
            except SchemaRegistryError as error:
                if error.error_code in _NOT_REGISTERED:
                    return None
                raise
            if found.schema_id is None:
                raise ValueError("no id in the answer")
            return int(found.schema_id)

    def would_accept(self, subject: str, schema: AvroSchema) -> bool:
        """Whether the schema is compatible with the subject's. This registers nothing."""
        with self._asking(f"test the compatibility of {subject}"):
            try:
                return self._is_compatible(subject, _as_text(schema))
            except SchemaRegistryError as error:
                if error.error_code in _NOT_REGISTERED:
                    return True
                raise

    def _is_compatible(self, subject: str, schema: Schema) -> bool:
        """Apicurio and Karapace can only be asked about one version."""
        try:
            return self._client.test_compatibility_all_versions(subject, schema)
        except SchemaRegistryError as error:
            if error.error_code in _NOT_REGISTERED or error.http_status_code not in _NO_SUCH_ROUTE:
                raise
        return self._client.test_compatibility(subject, schema, "latest")

    def fetch(self, schema_id: int) -> AvroSchema:
        """Raises UnreadableRecord if the registry has no Avro schema of that id."""
        with self._asking(f"fetch schema {schema_id}"):
            try:
                found = self._client.get_schema(schema_id)
                if found.schema_type in (None, "AVRO"):
                    return dict(json.loads(found.schema_str or ""))
            except SchemaRegistryError as error:
                if error.error_code not in _NOT_REGISTERED:
                    raise
        raise UnreadableRecord(
            f"The registry at {self.url} has no Avro schema with the record's id, {schema_id}. "
            "Set registry.url to the one that the record was written with."
        )

    @contextmanager
    def _asking(self, action: str) -> Iterator[None]:
        failure = f"Cannot {action} in the schema registry at {self.url}"
        try:
            yield
        except SchemaRegistryError as error:
            said = f"HTTP {error.http_status_code}, {str(error.error_message)[:600]}"
            kind = NotAllowed if error.http_status_code in _REFUSALS else UserError
            raise kind(f"{failure}: {_explain(error)} It said: {said}") from None
        except HTTPError as error:
            raise UserError(
                f"{failure}: {error}. Check that it is running, registry.url, and for TLS "
                "registry.ca_file and cert_file."
            ) from None
        except (ValueError, TypeError, KeyError, AttributeError):  # the client trusts any answer
            raise UserError(f"{failure}: {_NOT_A_REGISTRY}") from None


_NOT_A_REGISTRY = (
    "the answer is not a registry's. Check registry.url; Apicurio's ends in /apis/ccompat/v6 or v7."
)


def _explain(error: SchemaRegistryError) -> str:
    match error.http_status_code:
        case HTTPStatus.CONFLICT:
            return (
                "the schema is incompatible with one that is already there, so its consumers could "
                "break. Undo the change of dictionary or release, use another app_id, or have the "
                "subject's compatibility level changed."
            )
        case HTTPStatus.UNAUTHORIZED:
            return "the login was refused. Check registry.username and registry.password."
        case HTTPStatus.FORBIDDEN:
            return "this login may not do that. Grant it, or have the schemas registered for it."
        case HTTPStatus.NOT_FOUND | HTTPStatus.METHOD_NOT_ALLOWED:
            return _NOT_A_REGISTRY
        case _:
            return "it refused. Its own log says more."


def _as_text(schema: AvroSchema) -> Schema:
    return Schema(as_java_prints(schema), "AVRO")
