"""A seeded soak: fault after fault on three brokers, with the service's default timeouts.

Its sessions are late and come in batches, and through the sequencer their timestamps are wrong too.
With `keyed_by_link` nothing records what was made of a wrong timestamp, so none could be judged.

CHAOS_SEED and CHAOS_FAULTS (for each of the four runs) change it.
"""

import os
import random
import statistics
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from signal import SIGKILL, SIGSTOP

import pytest

from streams.simulator.shipping import Shipping
from tests.faults.rigged import Step
from tests.faults.stage import Stage, under_traffic, wake
from tests.faults.test_brokers import in_sync
from tests.faults.verdict import assert_exactly_once, assert_no_trade_lost
from tests.kafka.app import App, logged
from tests.support.cluster import Cluster
from tests.support.processes import Child

SEED = int(os.environ.get("CHAOS_SEED", "1"))
FAULTS = int(os.environ.get("CHAOS_FAULTS", "26"))

pytestmark = [pytest.mark.chaos, pytest.mark.timeout(FAULTS * 120 + 300)]


class Monkey:
    def __init__(self, stage: Stage, cluster: Cluster, seed: str) -> None:
        self.stage = stage
        self.cluster = cluster
        self.random = random.Random(seed)
        self.pods = {name: stage.start(name) for name in ("pod-0", "pod-1")}
        self.steps = [step for step in Step if step.startswith("worker") or not stage.app.keyed]
        self.steps.remove(Step.WORKER_UNSAVED)
        self.mend: Callable[[], object] = lambda: None  # what to undo once output flows again

    def faults(self) -> Iterator[Callable[[], None]]:
        """Dealt from a shuffled deck, so that every kind comes up."""
        deck = [
            *[self.kill_in_mid_transaction] * 5,
            *[self.kill_before_a_save] * 3,
            *[self.kill_at_any_moment] * 2,
            *[self.freeze_until_replaced] * 3,
            *[self.freeze_for_two_seconds] * 3,
            *[self.restart_cleanly] * 4,
            *[self.scale_up_or_down] * 4,
            self.kill_a_broker,
            self.stop_a_broker,
        ]
        while True:
            yield from self.random.sample(deck, len(deck))

    def kill_in_mid_transaction(self) -> None:
        self._replace(self.stage.strike(self.random.choice(self.steps), SIGKILL))

    def kill_before_a_save(self) -> None:
        self._replace(self.stage.strike(Step.WORKER_UNSAVED, SIGKILL))

    def kill_at_any_moment(self) -> None:
        victim = self._any_pod()
        victim.kill()
        self._replace(victim)

    def freeze_until_replaced(self) -> None:
        victim = self.stage.strike(self.random.choice(self.steps), SIGSTOP)
        self.mend = lambda: wake(victim)

    def freeze_for_two_seconds(self) -> None:
        victim = self._any_pod()
        victim.process.send_signal(SIGSTOP)
        time.sleep(2)
        wake(victim)

    def restart_cleanly(self) -> None:
        victim = self._any_pod()
        assert victim.stop() == 0, victim.output()
        self._replace(victim)
        self.stage.wait_until_running(list(self.pods.values()))

    def scale_up_or_down(self) -> None:
        if extra := self.pods.pop("pod-2", None):
            assert extra.stop() == 0, extra.output()
        else:
            self.pods["pod-2"] = self.stage.start("pod-2")
            self.stage.wait_until_running([self.pods["pod-2"]])

    def kill_a_broker(self) -> None:
        self._lose_broker().kill()

    def stop_a_broker(self) -> None:
        self._lose_broker().stop()

    def _lose_broker(self):
        node = self.random.choice(self.cluster.nodes)

        def bring_back() -> None:
            node.start()
            self.stage.app.wait_for(lambda: in_sync(self.cluster), "the replicas to catch up")

        self.mend = bring_back
        return node

    def _any_pod(self) -> Child:
        """One that is past its start-up, so that there is something to disturb."""
        pod = self.pods[self.random.choice(sorted(self.pods))]
        self.stage.wait_until_running([pod])
        return pod

    def _replace(self, victim: Child) -> None:
        [name] = [name for name, pod in self.pods.items() if pod is victim]
        self.pods[name] = self.stage.start(name)


@pytest.mark.parametrize("protocol", ["classic", "consumer"])
def test_soak(start_cluster, app_id, tmp_path, keyed, protocol, capsys):
    cluster = start_cluster(3)
    pauses = defaultdict(list)
    settings = {"keyed_by_link": keyed, "group_protocol": protocol, "kafka": None}
    wrong_timestamps = {} if keyed else {"clock": 30, "strays": 0.02}
    shipping = Shipping(SEED, delay=4, flush=2, **wrong_timestamps)
    with App(cluster, app_id, tmp_path, **settings) as app:
        with under_traffic(app, SEED, shipping=shipping) as stage:
            monkey = Monkey(stage, cluster, f"{SEED} {keyed} {protocol}")
            stage.wait_until_running(list(monkey.pods.values()))
            stage.wait_for_output()
            for _, fault in zip(range(FAULTS), monkey.faults(), strict=False):
                began = time.monotonic()
                fault()
                pauses[fault.__name__].append(stage.wait_for_output(since=began))
                mend, monkey.mend = monkey.mend, lambda: None
                mend()
                stage.wait_for_output()
        compared = assert_exactly_once(app, as_sequenced=not keyed)
        trades = assert_no_trade_lost(app)
        reruns = [
            line["rerun_messages"] for one in app.processes for line in logged(one, "running")
        ]
        assert not any("gave other results" in one.output() for one in app.processes)
    with capsys.disabled():
        print(f"\n{FAULTS} faults, seed {SEED}, keyed_by_link={keyed}, {protocol} protocol:")
        print(f"  {compared.total()} records compared, {compared[app.names.expiry]} expiries")
        print(f"  {sum(map(bool, reruns))} restores ran {sum(reruns)} messages again")
        print(f"  {trades} trades, as with every session in step")
        for name, seconds in sorted(pauses.items()):
            median, longest = statistics.median(seconds), max(seconds)
            print(
                f"  {name:24} {len(seconds):2}x  pause: median {median:4.1f}, max {longest:4.1f} s"
            )
