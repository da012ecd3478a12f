"""Token providers. The test broker takes unsigned JSON Web Tokens."""

import base64
import json
import time

LIFE_SECONDS = 10


def short_lived(subject: str = "client") -> tuple[str, int]:
    """Its expiry is in milliseconds, as AWS's signer gives it."""
    expiry = time.time() + LIFE_SECONDS
    parts = (
        json.dumps(part).encode() for part in ({"alg": "none"}, {"sub": subject, "exp": expiry})
    )
    token = ".".join(base64.urlsafe_b64encode(part).decode().rstrip("=") for part in parts) + "."
    return token, int(expiry * 1000)


def for_nobody() -> tuple[str, int]:
    return short_lived("")


def with_a_life_for_an_expiry() -> tuple[str, int]:
    return "hunter2", 900


def failing() -> None:
    raise LookupError("no credentials")
