"""A raw topic with no broker: records go through the service's merge and then its pipeline."""

from collections import defaultdict

from streams.kafka.log.checkpoint import Checkpoint, decode_checkpoint, one_clock
from streams.kafka.log.clock import LogClock
from streams.kafka.log.merge import EndOffsets, Merge
from streams.pipeline import Pipeline
from streams.records.declared import EVENT
from streams.replay.drive import apply
from tests.kafka.messages import SECOND, batch
from tests.lifecycle.dialog import blueprint

LOOK = SECOND // 4  # between two looks at where the topic ends


class Service:
    def __init__(self, partitions, now, toml=""):
        self.blueprint = blueprint(toml)
        self.now = now
        self.records = defaultdict(list)
        self.partitions = range(partitions)
        self.merge = Merge(
            dict.fromkeys(self.partitions, 0), LogClock(now), self.blueprint.data_tags
        )
        self.read = dict.fromkeys(self.partitions, 0)
        self.pipeline = Pipeline(self.blueprint, records=False, durable=False)
        self.outputs = []
        self.published_at = {}  # by event_id

    def write(self, partition, timestamp, data):
        self.records[partition].append((-1000 if timestamp is None else timestamp, data))

    def run_until(self, moment):
        while self.now + LOOK <= moment:
            self.now += LOOK
            self._turn()

    def restart_at(self, moment):
        """It is down until then. The merge keeps only what its checkpoints hold."""
        clock, self.read = self.merge.clock, self.merge.positions()
        stored = Checkpoint(0, 1, None, clock, clock.off_senders()).metadata()
        clock = one_clock([decode_checkpoint(0, stored)])
        self.merge = Merge(self.read, clock, self.blueprint.data_tags)
        self.now = moment

    def events(self, flush=False):
        while flush and not self.pipeline.finish(True):
            self.outputs.append(self.pipeline.take())
        self.outputs.append(self.pipeline.take())
        return [EVENT.as_dict(event) for output in self.outputs for event in output.events]

    def _turn(self):
        merge = self.merge
        for partition, done in self.read.items():
            if unread := self.records[partition][done:]:
                merge.add(batch(partition, done, unread), self.now)
        self.read = {partition: len(self.records[partition]) for partition in self.partitions}
        merge.observe(EndOffsets(self.read, self.now, self.now, True))
        records = iter(merge.next, None)
        items = [item for record in records for item in record.items(self.blueprint.data_tags)]
        outputs = list(apply(self.pipeline, items))
        merge.pass_idle_time()
        while merge.clock.log_time > 0 and not self.pipeline.advance(merge.clock.log_time):
            outputs.append(self.pipeline.take())
        outputs.append(self.pipeline.take())
        self.outputs += outputs
        self.published_at |= {one.event_id: self.now for output in outputs for one in output.events}
