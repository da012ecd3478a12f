"""Logs on standard error: coloured lines on a terminal, JSON Lines anywhere else."""

import logging
import sys
from collections.abc import Callable

import structlog
from structlog.typing import EventDict, Processor, WrappedLogger


def configure_logging(redact: Callable[[str], str], level: int = logging.INFO) -> None:
    """Route structlog and `logging` (which librdkafka can be given) through one formatter."""
    stamps: list[Processor] = [
        structlog.stdlib.add_log_level,
        structlog.processors.TimeStamper(fmt="iso", utc=True),
    ]
    structlog.configure(
        processors=[*stamps, structlog.stdlib.ProcessorFormatter.wrap_for_formatter],
        logger_factory=structlog.stdlib.LoggerFactory(),
        wrapper_class=structlog.make_filtering_bound_logger(level),
    )
    formatter = structlog.stdlib.ProcessorFormatter(
        foreign_pre_chain=[*stamps, structlog.stdlib.add_logger_name],
        processors=[
            structlog.stdlib.ProcessorFormatter.remove_processors_meta,
            structlog.processors.format_exc_info,
            _on_text(redact),
            *_renderer(),
        ],
    )
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(formatter)
    logging.basicConfig(handlers=[handler], level=level, force=True)
    for http_client in ("httpx", "httpx2"):  # they log every request to the registry
        logging.getLogger(http_client).setLevel(logging.WARNING)


def _renderer() -> list[Processor]:
    if sys.stderr.isatty():
        return [_on_text(_printable), structlog.dev.ConsoleRenderer(sort_keys=False)]
    return [structlog.processors.JSONRenderer()]


def _printable(text: str) -> str:
    return "".join(char if char.isprintable() or char == "\n" else "\ufffd" for char in text)


def _on_text(change: Callable[[str], str]) -> Processor:
    """A processor that changes all the text of an entry, however deep it lies."""

    def within(value: object) -> object:
        if value is None or isinstance(value, int | float):
            return value
        if isinstance(value, dict):
            return {key: within(item) for key, item in value.items()}
        if isinstance(value, list | tuple | set):
            return [within(item) for item in value]
        return change(str(value))

    def processor(_logger: WrappedLogger, _method: str, entry: EventDict) -> EventDict:
        return {key: within(value) for key, value in entry.items()}

    return processor
