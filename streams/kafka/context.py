"""What the loops of one process share."""

import threading
from dataclasses import dataclass, field
from typing import Final

from streams.kafka.client.cluster import Cluster
from streams.kafka.client.membership import SequencerRole
from streams.kafka.client.names import Names
from streams.kafka.topics import TopicLayout
from streams.pipeline import Blueprint
from streams.settings import Settings

# Offsets are committed this often even if nothing happens, or the brokers would expire them.
KEEP_ALIVE_SECONDS: Final = 5.0


@dataclass(frozen=True)
class Context:
    settings: Settings
    blueprint: Blueprint
    cluster: Cluster
    names: Names
    layout: TopicLayout
    stop: threading.Event
    sequencer_role: SequencerRole = field(default_factory=SequencerRole)
