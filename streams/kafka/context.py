"""What the loops of one process share."""

import threading
from dataclasses import dataclass, field
from typing import Final

from streams.kafka.client.cluster import Cluster
from streams.kafka.client.membership import Seat
from streams.kafka.client.names import Names
from streams.kafka.topics import Layout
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
    layout: Layout
    stop: threading.Event
    seat: Seat = field(default_factory=Seat)
    aborted: threading.Event = field(default_factory=threading.Event)  # since the last look
