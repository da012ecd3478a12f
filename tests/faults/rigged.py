"""The product, patched from outside so that a fault strikes at a chosen step.

    python -m tests.faults.rigged FOLDER SABOTAGE run ...

A file in FOLDER named after a step holds a signal's name. The first process to reach that step
takes the file, leaves its pid in FOLDER/struck, and sends the signal to itself.
"""

import copy
import os
import signal
import sys
import threading
from enum import StrEnum
from pathlib import Path

from streams.cli import main
from streams.kafka.client.config import Clients
from streams.kafka.worker.loop import Worker
from streams.kafka.worker.restore import Restore
from streams.metrics.recorder import WorkerMetrics


class Step(StrEnum):
    WORKER_EXPIRING = "worker-expiring"  # an expiry is sent, and its state is not yet
    WORKER_FLUSHED = "worker-flushed"  # the brokers have output and state, and not the offsets
    WORKER_COMMITTING = "worker-committing"  # they have the offsets too
    WORKER_UNSAVED = "worker-unsaved"  # it has committed, and only its journal says what
    SEQUENCER_FLUSHED = "sequencer-flushed"
    SEQUENCER_COMMITTING = "sequencer-committing"


class Sabotage(StrEnum):
    NONE = "none"
    GROUP_FENCING = "group-fencing"
    SEQUENCER_FENCING = "sequencer-fencing"
    CHANGELOG = "changelog"
    JOURNAL = "journal"


HOLD_RESTORES = "hold-restores"  # while this file exists, no restore ends
NEVER_TIMES_OUT = "never-times-out"  # this file names the role whose transactions do not

_woken = threading.Event()


def reach(folder: Path, step: str) -> None:
    taken = folder / f"taken-{os.getpid()}"
    try:
        (folder / step).rename(taken)
    except FileNotFoundError:
        return
    number = signal.Signals[taken.read_text()]
    taken.write_text(str(os.getpid()))
    taken.rename(folder / "struck")
    signal.raise_signal(number)
    _woken.set()


class RiggedProducer:
    def __init__(self, producer, role: str, folder: Path, sabotage: Sabotage, blank_proof) -> None:
        self._producer = producer
        self._role = role
        self._folder = folder
        self._sabotage = sabotage
        self._blank_proof = blank_proof
        self._has_messages = self._has_journal = False

    def __getattr__(self, name: str):
        return getattr(self._producer, name)

    def produce(self, topic: str, value: bytes | None, key: bytes | None, partition: int) -> None:
        is_state = topic.endswith(".changelog") and key != b"\x00marker"
        is_journal = is_state and key.startswith(b"\x00page")
        self._has_journal |= is_journal and value is not None
        if not {Sabotage.CHANGELOG: is_state, Sabotage.JOURNAL: is_journal}.get(self._sabotage):
            self._producer.produce(topic, value, key, partition)
            self._has_messages |= ".fix." in topic or b"\x0135=S\x01" in (value or b"")

    def send_offsets_to_transaction(self, offsets, proof, timeout: float) -> None:
        self._reach("flushed")
        self._producer.send_offsets_to_transaction(offsets, self._blank_proof or proof, timeout)

    def commit_transaction(self, timeout: float) -> None:
        self._reach("committing")
        self._producer.commit_transaction(timeout)
        if self._has_journal:
            self._reach("unsaved")
        self._has_messages = self._has_journal = False
        if self._blank_proof and _woken.is_set():
            # The damage is done. To rejoin would only stop the service on the spoiled changelog.
            signal.raise_signal(signal.SIGKILL)

    def _reach(self, stage: str) -> None:
        step = f"{self._role}-{stage}"
        if self._has_messages and (self._folder / step).exists():
            self._producer.flush(30)
            reach(self._folder, step)


def rig_producers(folder: Path, sabotage: Sabotage) -> None:
    make = Clients.producer

    def producer(clients: Clients, batch_bytes: int, transactional_id: str):
        app_id, _, worker = transactional_id.partition(".worker.")
        blank_proof = None
        if worker and sabotage is Sabotage.GROUP_FENCING:
            blank_proof = clients.reader(app_id).consumer_group_metadata()
        if not worker and sabotage is Sabotage.SEQUENCER_FENCING:
            transactional_id += f".{os.getpid()}"
        role, patient = "worker" if worker else "sequencer", folder / NEVER_TIMES_OUT
        if patient.exists() and patient.read_text() == role:
            clients = copy.copy(clients)
            clients._passed = clients._passed | {"transaction.timeout.ms": "240000"}
        real = make(clients, batch_bytes, transactional_id)
        return RiggedProducer(real, role, folder, sabotage, blank_proof)

    Clients.producer = producer


def rig_worker(folder: Path) -> None:
    count, commit, poll = WorkerMetrics.count, Worker._commit, Restore.poll
    expiries = []

    def count_and_note(metrics: WorkerMetrics, output) -> None:
        expiries.extend(event for event in output.events if event.is_expiry())
        count(metrics, output)

    def reach_and_commit(worker: Worker, leaving=()) -> None:
        if expiries:
            expiries.clear()
            reach(folder, Step.WORKER_EXPIRING)
        commit(worker, leaving)

    def poll_unless_held(restore: Restore):
        if restore._position and (folder / HOLD_RESTORES).exists():
            (folder / f"held-{os.getpid()}").touch()
            return None
        return poll(restore)

    WorkerMetrics.count = count_and_note
    Worker._commit = reach_and_commit
    Restore.poll = poll_unless_held


if __name__ == "__main__":
    rig_producers(Path(sys.argv[1]), Sabotage(sys.argv[2]))
    rig_worker(Path(sys.argv[1]))
    del sys.argv[1:3]
    main()
