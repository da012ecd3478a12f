"""`quote-streams run`."""

import gc
import signal
from contextlib import ExitStack
from typing import Annotated

import structlog
import typer

from streams.cli.commands.options import AppId, BootstrapServers, Config, InputTopic
from streams.cli.jobs.watchdog import exit_if_frozen
from streams.compiled import is_compiled, version
from streams.errors import UserError
from streams.kafka.service import Service
from streams.metrics.logs import configure_logging
from streams.metrics.recorder import Metrics
from streams.metrics.server import serve
from streams.settings import Settings, load_settings
from streams.settings.build import build_blueprint

log = structlog.get_logger()


def run(
    bootstrap_servers: BootstrapServers = None,
    app_id: AppId = None,
    input_topic: InputTopic = None,
    metrics_port: Annotated[
        int | None,
        typer.Option(metavar="PORT", help="For Prometheus; 0 takes any.  [default: 9464]"),
    ] = None,
    config: Config = None,
) -> None:
    """Run the service: raw FIX in, Avro records and lifecycle events out."""
    settings = load_settings(
        config,
        bootstrap_servers=bootstrap_servers,
        app_id=app_id,
        input_topic=input_topic,
        metrics_port=metrics_port,
    )
    configure_logging(settings.redact)
    blueprint = build_blueprint(settings)
    metrics = Metrics(settings.app_id, version=version(), compiled=is_compiled())
    service = Service(settings, blueprint, metrics)
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: _stop(service))
    with exit_if_frozen(), ExitStack() as stack:
        port = _serve_metrics(stack, settings, metrics)
        log.info(
            "starting",
            version=version(),
            build="compiled" if is_compiled() else "interpreted",
            app_id=settings.app_id,
            input_topic=settings.input_topic,
            keyed_by_link=settings.keyed_by_link,
            metrics_port=port,
        )
        _calm_the_collector()
        service.run()
    log.info("stopped")


def _stop(service: Service) -> None:
    service.stop()
    if not service.started.is_set():  # it may be waiting for a broker, and has nothing to commit
        raise SystemExit(0)


def _serve_metrics(stack: ExitStack, settings: Settings, metrics: Metrics) -> int:
    """A port that was asked for must be had. The default may belong to another copy."""
    try:
        return stack.enter_context(serve(metrics, settings.metrics_host, settings.metrics_port))
    except UserError:
        if "metrics_port" in settings.model_fields_set:
            raise
    port = stack.enter_context(serve(metrics, settings.metrics_host, 0))
    log.warning("the default metrics port is taken", taken=settings.metrics_port, using=port)
    return port


def _calm_the_collector() -> None:
    """Only young objects are looked at. Older ones are state, whose walk would stop the loop."""
    gc.freeze()
    gc.set_threshold(20_000, 1 << 30, 1 << 30)
