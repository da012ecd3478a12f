"""`quote-streams reset`."""

import sys
from typing import Annotated

import typer

from streams.cli.commands.options import AppId, BootstrapServers, Config, InputTopic
from streams.cli.display.terminal import note
from streams.errors import UserError
from streams.kafka.client.cluster import Cluster
from streams.kafka.client.names import Names
from streams.kafka.reset import Reset, carry_out, plan_reset
from streams.kafka.trades_topic import has_trades_topic
from streams.settings import load_settings
from streams.settings.build import build_blueprint


def reset(
    bootstrap_servers: BootstrapServers = None,
    app_id: AppId = None,
    input_topic: InputTopic = None,
    outputs: Annotated[
        bool, typer.Option("--outputs", help="Delete the output topics too.")
    ] = False,
    yes: Annotated[bool, typer.Option("--yes", help="Delete without asking.")] = False,
    config: Config = None,
) -> None:
    """Forget a stopped application's state, so that it starts afresh."""
    settings = load_settings(
        config, bootstrap_servers=bootstrap_servers, app_id=app_id, input_topic=input_topic
    )
    names = Names(settings.app_id)
    topics = names.outputs(build_blueprint(settings).catalog.names.values()) if outputs else {}
    with Cluster(settings) as cluster:
        if names.trades in topics and not has_trades_topic(cluster, names):
            del topics[names.trades]
        plan = plan_reset(cluster, names, list(topics))
        if not plan.topics and not plan.groups:
            note(f"Nothing to reset: {settings.app_id} has no state on these brokers.")
            return
        _describe(plan, settings.input_topic, outputs)
        if not yes and not _confirmed(settings.app_id):
            raise UserError("Nothing was deleted. Add --yes to go ahead.")
        carry_out(cluster, plan)
    note(f"{settings.app_id} has been reset.")


def _describe(plan: Reset, input_topic: str, outputs: bool) -> None:
    note("To be deleted:")
    for topic in plan.topics:
        note(f"  topic {topic}")
    for group in plan.groups:
        note(f"  group {group}")
    note(f"The next start reads {input_topic} from its beginning.")
    if not outputs:
        note("The output topics are kept, so their readers will see those events a second time.")


def _confirmed(app_id: str) -> bool:
    if not sys.stdin.isatty():
        return False
    answer = typer.prompt("Type the application id to go ahead", default="", err=True)
    return bool(answer == app_id)
