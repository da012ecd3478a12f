"""A small Schema Registry that follows Confluent's documented REST API, at BACKWARD compatibility.

Apache Avro's own checker judges compatibility.
"""

import base64
import json
import ssl
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any, Self
from urllib.parse import unquote, urlsplit

import avro.schema
from avro.compatibility import ReaderWriterCompatibilityChecker, SchemaCompatibilityType


class Refusal(Exception):
    def __init__(self, status: int, code: int, message: str) -> None:
        self.status = status
        self.body = {"error_code": code, "message": message}


class Registry(ThreadingHTTPServer):
    def __init__(
        self, *, login: str | None = None, tls: ssl.SSLContext | None = None, writable: bool = True
    ) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        if tls is not None:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self.server_port}"
        self.authorization = login and "Basic " + base64.b64encode(login.encode()).decode()
        self.writable = writable
        self.compatibility_route: list[str] = []  # Apicurio and Karapace have only ["latest"]
        self.schemas: list[Any] = []  # ids count from 1
        self.subjects: dict[str, list[Any]] = {}
        self.lock = threading.Lock()

    def __enter__(self) -> Self:
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def server_close(self) -> None:
        self.shutdown()
        super().server_close()

    def register(self, subject: str, schema: Any) -> int:
        versions = self.subjects.setdefault(subject, [])
        if schema not in versions:
            if versions and not _reads(schema, versions[-1]):
                raise Refusal(409, 409, "Schema is incompatible with an earlier schema")
            versions.append(schema)
        if schema not in self.schemas:
            self.schemas.append(schema)
        return self.schemas.index(schema) + 1

    def answer(self, method: str, path: list[str], schema: Any) -> object:
        match method, path:
            case "GET", ["schemas", "ids", number]:
                if not 0 < int(number) <= len(self.schemas):
                    raise Refusal(404, 40403, "Schema not found")
                return {"schema": json.dumps(self.schemas[int(number) - 1])}
            case "POST", ["subjects", subject]:
                return self._look_up(subject, schema)
            case "POST", ["subjects", subject, "versions"]:
                if not self.writable:
                    raise Refusal(403, 40301, "User is denied operation Write")
                return {"id": self.register(subject, schema)}
            case "POST", ["compatibility", "subjects", subject, "versions", *rest] if (
                rest == self.compatibility_route
            ):
                return {"is_compatible": _reads(schema, self._versions(subject)[-1])}
        raise Refusal(404, 404, "HTTP 404 Not Found")

    def _look_up(self, subject: str, schema: Any) -> object:
        versions = self._versions(subject)
        if schema not in versions:
            raise Refusal(404, 40403, "Schema not found")
        return {
            "subject": subject,
            "id": self.schemas.index(schema) + 1,
            "version": versions.index(schema) + 1,
            "schema": json.dumps(schema),
        }

    def _versions(self, subject: str) -> list[Any]:
        if subject not in self.subjects:
            raise Refusal(404, 40401, f"Subject '{subject}' not found.")
        return self.subjects[subject]


def _reads(reader: Any, writer: Any) -> bool:
    parsed = (avro.schema.parse(json.dumps(schema)) for schema in (reader, writer))
    result = ReaderWriterCompatibilityChecker().get_compatibility(*parsed)
    return result.compatibility is SchemaCompatibilityType.compatible


class _Handler(BaseHTTPRequestHandler):
    server: Registry

    def do_GET(self) -> None:
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        schema = json.loads(json.loads(body)["schema"]) if body else None
        path = [unquote(part) for part in urlsplit(self.path).path.strip("/").split("/")]
        try:
            if self.server.authorization not in (None, self.headers.get("Authorization")):
                raise Refusal(401, 401, "Unauthorized")
            with self.server.lock:
                self._reply(200, self.server.answer(self.command, path, schema))
        except Refusal as refusal:
            self._reply(refusal.status, refusal.body)

    do_POST = do_GET

    def _reply(self, status: int, body: object) -> None:
        data = json.dumps(body).encode()
        self.send_response(status)
        self.send_header("Content-Type", "application/vnd.schemaregistry.v1+json")
        self.send_header("Content-Length", str(len(data)))
        self.end_headers()
        self.wfile.write(data)

    def log_message(self, format: str, *args: object) -> None:
        pass
