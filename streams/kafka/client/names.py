"""What an application is called on the cluster. Every name starts with its id."""

from collections.abc import Iterable


class Names:
    def __init__(self, app_id: str) -> None:
        self.app_id = app_id

        self.lifecycle = f"{app_id}.lifecycle"
        self.expiry = f"{app_id}.expiry"
        self.outcomes = f"{app_id}.outcomes"
        self.trades = f"{app_id}.trades"
        self.dead_letter = f"{app_id}.dead-letter"
        self.by_link = f"{app_id}.by-link"
        self.changelog = f"{app_id}.changelog"

        self.revised = (self.outcomes, self.trades)  # a record replaces the last with its key

        self.worker_group = app_id
        self.sequencer_group = f"{app_id}.sequencer"
        self.sequencer_transactional_id = f"{app_id}.sequencer"
        self.replay_transactional_id = f"{app_id}.replay"

    def decoded(self, message_name: str) -> str:
        return f"{self.app_id}.fix.{message_name}"

    def worker_transactional_id(self, instance_id: str) -> str:
        return f"{self.app_id}.worker.{instance_id}"

    def outputs(self, message_names: Iterable[str]) -> dict[str, str]:
        """Every output topic, with the name of its schema."""
        return self.needed_outputs(message_names) | {self.trades: "Trade"}

    def needed_outputs(self, message_names: Iterable[str]) -> dict[str, str]:
        """Those without which the service does not start."""
        return {
            self.lifecycle: "LifecycleEvent",
            self.expiry: "LifecycleEvent",
            self.outcomes: "Outcome",
            self.dead_letter: "DeadLetter",
            **{self.decoded(name): name for name in message_names},
        }
