"""Kafka's errors, sorted into those that pass and those that need a person."""

from typing import Final

from confluent_kafka import KafkaError, KafkaException

from streams.errors import NotAllowed, UserError

_ACLS = "docs/security.md lists the ACLs that are needed."
_LASTING: Final = {
    KafkaError.TOPIC_AUTHORIZATION_FAILED: f"This user may not use a topic. {_ACLS}",
    KafkaError.GROUP_AUTHORIZATION_FAILED: f"This user may not use a consumer group. {_ACLS}",
    KafkaError.TRANSACTIONAL_ID_AUTHORIZATION_FAILED: (
        f"This user may not use a transactional id. {_ACLS}"
    ),
    KafkaError.CLUSTER_AUTHORIZATION_FAILED: f"This user lacks a right on the cluster. {_ACLS}",
    KafkaError.INVALID_TRANSACTION_TIMEOUT: (
        "Lower transaction.timeout.ms under [kafka] to the brokers' transaction.max.timeout.ms."
    ),
    KafkaError.INVALID_SESSION_TIMEOUT: (
        "Set session.timeout.ms under [kafka] within the range that the brokers allow."
    ),
    KafkaError.MSG_SIZE_TOO_LARGE: (
        "A topic's max.message.bytes was lowered. Start again, and the new limit is kept to."
    ),
    KafkaError.INVALID_RECORD: (
        "Check that only the changelog, outcomes and trades topics have cleanup.policy=compact."
    ),
    KafkaError.INVALID_TIMESTAMP: (
        "Raise the output topics' message.timestamp.before.max.ms, or turn event_timestamps off."
    ),
    KafkaError.UNSUPPORTED_VERSION: "The brokers are too old for these settings.",
    KafkaError._UNSUPPORTED_FEATURE: "The brokers are too old for these settings.",
}


def error_of(failure: KafkaException) -> KafkaError:
    error: KafkaError = failure.args[0]
    return error


def raise_if_lasting(error: KafkaError, doing: str) -> None:
    """Raise NotAllowed if trying again cannot help."""
    remedy = _LASTING.get(error.code())
    if remedy:
        raise NotAllowed(f"Kafka refused to {doing}: {error.str().rstrip('.')}. {remedy}")


def cannot_connect(servers: str, errors: list[KafkaError]) -> UserError:
    """Say why no broker answered, from what the client reported while it tried."""
    by_code = {error.code(): error.str() for error in errors}
    if cause := by_code.get(KafkaError._AUTHENTICATION):
        return UserError(
            f"Kafka at {servers} refused the credentials: {cause}. "
            "Check sasl.username, sasl.password and sasl.mechanism under [kafka], "
            "or the token_provider."
        )
    if cause := by_code.get(KafkaError._SSL):
        return UserError(
            f"TLS to Kafka at {servers} failed: {cause}. Check security.protocol and "
            "ssl.ca.location under [kafka], and that the certificate names this host."
        )
    cause = by_code.get(KafkaError._RESOLVE) or by_code.get(KafkaError._TRANSPORT) or "no answer"
    return UserError(
        f"Cannot reach Kafka at {servers}: {cause}. Check that a broker is running there, or "
        "name another with --bootstrap-servers. If it needs TLS or SASL, set security.protocol "
        "under [kafka]."
    )


def cannot_resume(cause: str, remedy: str = "") -> UserError:
    """A refusal to go on from stored state that no longer fits together."""
    choice = f"{remedy}, or start" if remedy else "Start"
    return UserError(
        f"{cause} Going on would lose or double events. {choice} afresh: with a new app_id, "
        "or after `quote-streams reset`."
    )
