"""The last line of defence for text that a library wrote and that may quote a secret."""

import re
from collections.abc import Iterable

HIDDEN = "[hidden]"

_SECRET_NAME = re.compile(r"(password|passphrase|secret|key\.pem|(jaas|oauthbearer)\.config)$")


def is_secret(librdkafka_name: str) -> bool:
    return _SECRET_NAME.search(librdkafka_name) is not None


def redact(text: str, secrets: Iterable[str]) -> str:
    for secret in sorted(filter(None, secrets), key=len, reverse=True):  # one may hold another
        text = text.replace(secret, HIDDEN)
    return text
