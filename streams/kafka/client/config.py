"""How each Kafka client is configured: defaults, then `[kafka]`, then what cannot change."""

import logging
from collections.abc import Callable
from typing import Any, Final, TypeVar

from confluent_kafka import Consumer, KafkaError, KafkaException, Producer
from confluent_kafka.admin import AdminClient

from streams.errors import UserError
from streams.kafka.client.tokens import Tokens
from streams.settings import Settings

Client = TypeVar("Client")
Config = dict[str, Any]

_COMMON_DEFAULTS: Final[Config] = {
    "client.id": "quote-streams",
    "socket.nagle.disable": True,
    "socket.keepalive.enable": True,
    "reconnect.backoff.max.ms": 1000,
    # A transaction begun before the last one's markers are written waits this long.
    "retry.backoff.ms": 10,
}
_CONSUMER_DEFAULTS: Final[Config] = {
    "fetch.queue.backoff.ms": 10,
    "fetch.wait.max.ms": 100,  # also how long a newly assigned partition waits for its turn
}
_CLASSIC_GROUP_DEFAULTS: Final[Config] = {"session.timeout.ms": 10000, "heartbeat.interval.ms": 500}
_PRODUCER_DEFAULTS: Final[Config] = {
    "compression.type": "lz4",
    "linger.ms": 20,  # a commit does not wait for it
    "queue.buffering.max.kbytes": 64 * 1024,
}
_TRANSACTION_DEFAULTS: Final[Config] = {"transaction.timeout.ms": 10000}

_ALIASES: Final = {
    "request.required.acks": "acks",
    "auto.commit.enable": "enable.auto.commit",
    "sasl.mechanisms": "sasl.mechanism",
    "compression.codec": "compression.type",
    "queue.buffering.max.ms": "linger.ms",
}

# The setting, the values that may be given all the same, and why no other can.
_RESERVED: Final[dict[str, tuple[tuple[str, ...], str]]] = {
    "acks": (("all", "-1"), "a record must be on every in-sync replica before it counts"),
    "allow.auto.create.topics": (("false",), "topics are created with the settings they need"),
    "auto.offset.reset": (("error",), "a silent jump in the input would corrupt the state"),
    "enable.auto.commit": (("false",), "offsets are committed in the same transaction as output"),
    "enable.idempotence": (("true",), "a retry would write a record twice"),
    "enable.partition.eof": (("true",), "it is how the end of a transaction is seen"),
    "group.id": ((), "groups are named after app_id"),
    "group.instance.id": ((), "a static member keeps its partitions after it has stopped"),
    "group.protocol": ((), "the setting group_protocol chooses it"),
    "isolation.level": (("read_committed",), "aborted records would be processed"),
    "partition.assignment.strategy": (("cooperative-sticky",), "state moves incrementally"),
    "partitioner": (("murmur2_random",), "a link must keep to the partition that Java would use"),
    "transactional.id": ((), "each process needs its own, which the setting instance_id gives"),
}

_NO_KERBEROS: Final = (
    "The SASL mechanism is GSSAPI (Kerberos), which confluent-kafka's wheel is built without. If "
    "you meant another, set sasl.mechanism under [kafka]. For Kerberos, install a librdkafka that "
    "was built with Cyrus SASL, with its headers, and then run: pip install --force-reinstall "
    "--no-deps --no-binary confluent-kafka confluent-kafka. docs/security.md has the steps."
)

_log = logging.getLogger("librdkafka")
_log.addHandler(logging.NullHandler())
# `[kafka]` goes to every client, and each would warn of the settings that are meant for another.
_log.addFilter(lambda record: "CONFWARN" not in record.getMessage())


class Clients:
    """Makes the clients. Raises UserError for a `[kafka]` table that cannot be used."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._passed = _checked(settings.librdkafka())
        self._login: Config = {}
        if settings.token_provider is not None:
            self._login = _token_login(settings.token_provider, self._passed)

    def max_message_bytes(self) -> int | None:
        """The user's own limit on what is produced, if there is one."""
        limit = self._passed.get("message.max.bytes", "")
        return int(limit) if limit.isdecimal() else None

    def admin(self, on_error: Callable[[KafkaError], None] | None = None) -> AdminClient:
        errors = {"error_cb": on_error} if on_error else {}
        return self._make(AdminClient, {}, {"allow.auto.create.topics": False, **errors})

    def reader(self, group: str) -> Consumer:
        """A consumer that is assigned partitions by hand. It never joins or commits to `group`."""
        return self._make(Consumer, _CONSUMER_DEFAULTS, _consumer_rules(group))

    def offset_reader(self, group: str, *, stable: bool) -> Consumer:
        """Only for `committed()`, which waits out open transactions if `stable`."""
        isolation = "read_committed" if stable else "read_uncommitted"
        return self._make(Consumer, {}, {**_consumer_rules(group), "isolation.level": isolation})

    def member(self, group: str) -> Consumer:
        rules = {**_consumer_rules(group), "group.protocol": self._settings.group_protocol}
        if self._settings.group_protocol == "consumer":  # the brokers then set the timeouts
            return self._make(Consumer, {}, rules | dict.fromkeys(_CLASSIC_GROUP_DEFAULTS))
        rules["partition.assignment.strategy"] = "cooperative-sticky"
        return self._make(Consumer, _CLASSIC_GROUP_DEFAULTS, rules)

    def producer(self, batch_bytes: int, transactional_id: str | None = None) -> Producer:
        """`batch_bytes` is the least `max.message.bytes` among the topics it will write to."""
        rules: Config = {
            "allow.auto.create.topics": False,  # it would have the brokers' default settings
            "enable.idempotence": True,
            "partitioner": "murmur2_random",
            "transactional.id": transactional_id,
        }
        wanted = self._passed.get("batch.size", "")
        rules["batch.size"] = min(int(wanted) if wanted.isdecimal() else 1 << 19, batch_bytes)
        defaults = {**_PRODUCER_DEFAULTS, "message.max.bytes": 1 << 26}
        return self._make(
            Producer, defaults | _TRANSACTION_DEFAULTS if transactional_id else defaults, rules
        )

    def topic_maker(self) -> Producer:
        """For the mock cluster, which has no admin API but makes any topic that this asks about."""
        return self._make(Producer, {}, {})

    def _make(self, kind: Callable[[Config], Client], defaults: Config, rules: Config) -> Client:
        config = {
            **_COMMON_DEFAULTS,
            **defaults,
            **self._passed,
            **self._login,
            **rules,
            "logger": _log,
        }
        try:
            return kind({name: value for name, value in config.items() if value is not None})
        except KafkaException as failure:
            cause = failure.args[0].str()
        except (TypeError, ValueError) as failure:
            cause = str(failure)
        if "No provider for SASL mechanism GSSAPI" in cause:
            raise UserError(_NO_KERBEROS)
        raise UserError(
            f"The Kafka client refuses its settings: {self._settings.redact(cause).rstrip('.')}. "
            "Correct the [kafka] table, which takes librdkafka's names."
        )


def _token_login(provider: str, passed: dict[str, str]) -> Config:
    protocol = passed.get("security.protocol", "SASL_SSL")
    mechanism = passed.get("sasl.mechanism", "OAUTHBEARER")
    if mechanism.upper() != "OAUTHBEARER" or not protocol.upper().startswith("SASL_"):
        raise UserError(
            f"token_provider logs in by SASL with OAUTHBEARER, but [kafka] asks for {protocol} "
            f"and {mechanism}. Remove security.protocol and sasl.mechanism, or token_provider."
        )
    return {
        "security.protocol": protocol,
        "sasl.mechanism": "OAUTHBEARER",
        "oauth_cb": Tokens(provider).current,
    }


def _consumer_rules(group: str) -> Config:
    return {
        "group.id": group,
        "enable.auto.commit": False,
        "enable.auto.offset.store": False,
        "enable.partition.eof": True,
        "auto.offset.reset": "error",
        "isolation.level": "read_committed",
    }


def _checked(given: dict[str, str]) -> dict[str, str]:
    passed = {}
    for name, value in given.items():
        # librdkafka takes a topic-level setting with or without this prefix.
        short = name.removeprefix("topic.")
        known = _ALIASES.get(short, short)
        if known not in _RESERVED:
            passed[_ALIASES.get(name, name)] = value
        elif value.lower() not in _RESERVED[known][0]:
            raise UserError(f"[kafka] cannot set {name}: {_RESERVED[known][1]}. Remove it.")
    return passed
