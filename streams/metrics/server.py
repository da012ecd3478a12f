"""The HTTP server for /metrics, /healthz and /readyz."""

import contextlib
import socket
import threading
from collections.abc import Iterator
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer

from prometheus_client import CollectorRegistry, ProcessCollector
from prometheus_client.exposition import choose_encoder

from streams.errors import UserError
from streams.metrics.collector import Scrapers, SeriesCollector
from streams.metrics.recorder import Metrics


@contextlib.contextmanager
def serve(metrics: Metrics, host: str, port: int) -> Iterator[int]:
    """Serve from a thread, and yield the port: with port 0, one that was free."""
    try:
        server = _Server(metrics, host, port)
    except OSError as error:
        raise UserError(
            f"Cannot serve metrics on {host}:{port}: {error.strerror}. Check metrics_host, "
            "and give each process on a host its own --metrics-port (0 takes any free port)."
        ) from None
    with server:
        threading.Thread(target=server.serve_forever, name="metrics", daemon=True).start()
        try:
            yield server.server_address[1]
        finally:
            server.shutdown()


class _Server(ThreadingTCPServer):
    allow_reuse_address = True
    daemon_threads = True

    def __init__(self, metrics: Metrics, host: str, port: int) -> None:
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        self.health = metrics.health
        self.metrics = metrics
        self.scrapers = Scrapers()
        super().__init__((host, port), _Handler)


class _Handler(BaseHTTPRequestHandler):
    server: _Server
    timeout = 30

    def handle(self) -> None:
        with contextlib.suppress(ConnectionError):  # a probe that gave up is not our fault
            super().handle()

    def do_GET(self) -> None:
        match self.path.partition("?")[0]:
            case "/metrics":
                encode, content_type = choose_encoder(self.headers.get("Accept", ""))
                self._reply(HTTPStatus.OK, encode(self._registry()), content_type)
            case "/healthz":
                self._probe(self.server.health.why_not_live())
            case "/readyz":
                self._probe(self.server.health.why_not_ready())
            case _:
                self._reply(HTTPStatus.NOT_FOUND, b"Try /metrics, /healthz or /readyz.\n")

    do_HEAD = do_GET

    def _registry(self) -> CollectorRegistry:
        metrics, shown = self.server.metrics, None
        if "X-Prometheus-Scrape-Timeout-Seconds" in self.headers:
            shown = self.server.scrapers.shown_to(self.client_address[0])
        registry = CollectorRegistry()
        registry.register(SeriesCollector(metrics.series, metrics.app_id, shown))
        ProcessCollector(registry=registry)
        return registry

    def _probe(self, problem: str | None) -> None:
        status = HTTPStatus.SERVICE_UNAVAILABLE if problem else HTTPStatus.OK
        self._reply(status, f"{problem or 'ok'}\n".encode())

    def _reply(self, status: HTTPStatus, body: bytes, content_type: str = "text/plain") -> None:
        self.send_response(status)
        self.send_header("Content-Type", content_type)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(body)

    def log_message(self, format: str, *args: object) -> None:
        """Scrapes and probes would drown the log."""
