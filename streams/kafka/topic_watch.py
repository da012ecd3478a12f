"""Notices a topic that is deleted under a running service, and one that is made again.

The client's own errors say neither. Any client that asks for a deleted topic can bring it back
at once with the brokers' defaults, so only the topic's id shows that it is another.
"""

from collections.abc import Iterable
from contextlib import suppress
from typing import Final

import structlog
from confluent_kafka import KafkaError, KafkaException, TopicCollection

from streams.kafka.client.cluster import Cluster
from streams.kafka.client.failures import cannot_resume, error_of
from streams.kafka.client.names import Names
from streams.kafka.topics import wrong_policies

_SECONDS: Final = 2
_MISSING: Final = ""

log = structlog.get_logger()


class TopicWatch:
    def __init__(self, cluster: Cluster, names: Names, outputs: Iterable[str]) -> None:
        self._cluster = cluster
        self._names = names
        self._internal = [names.changelog]
        if not cluster.settings.keyed_by_link:
            self._internal.append(names.by_link)
        self._topics = [] if cluster.is_mock else [*outputs, *self._internal]
        self._ids: dict[str, str] = {}  # of the topics that have been seen
        self.look()

    def look(self) -> None:
        """Raises UserError if stored state is gone."""
        for topic, now in self._current_ids().items():
            if now == _MISSING:
                if topic in self._ids:
                    log.error("a topic is missing: create it, or restart the service", topic=topic)
            elif self._ids.setdefault(topic, now) != now:
                if topic in self._internal:
                    raise cannot_resume(f"{topic} was deleted and made again.")
                with suppress(KafkaException):  # then it is reported at the next look
                    self._report(topic)
                    self._ids[topic] = now

    def _report(self, topic: str) -> None:
        configs = self._cluster.topic_configs([topic])
        advice = "Check its partitions and settings against docs/service.md."
        cause = wrong_policies(configs, self._names).get(topic, advice)
        log.error("a topic was deleted and made again", topic=topic, cause=cause)

    def _current_ids(self) -> dict[str, str]:
        """Without those of which the brokers say nothing now."""
        if not self._topics:
            return {}
        asked = TopicCollection(self._topics)
        answers = self._cluster.admin.describe_topics(asked, request_timeout=_SECONDS)
        ids = {}
        for topic, answer in answers.items():
            try:
                ids[topic] = str(answer.result().topic_id)
            except KafkaException as failure:
                if error_of(failure).code() == KafkaError.UNKNOWN_TOPIC_OR_PART:
                    ids[topic] = _MISSING
        return ids
