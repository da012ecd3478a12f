"""OAUTHBEARER tokens, from the function that the setting `token_provider` names."""

import pkgutil
import threading
import time
from typing import Any, Final

import structlog

from streams.errors import UserError

_LATEST_SECOND: Final = 1e11  # an expiry past this is in milliseconds, as AWS's signer gives it

log = structlog.get_logger()


class Tokens:
    """One token serves every client, since many of them live for only a moment."""

    def __init__(self, provider: str) -> None:
        """Raises UserError. The first token is fetched here, where a failure can be explained."""
        self._name = provider
        try:
            self._provider = pkgutil.resolve_name(provider)
        except (ImportError, AttributeError) as error:
            raise UserError(
                f"Cannot load the token_provider {provider}: {error}. Install its module beside "
                "quote-streams, or put its folder on PYTHONPATH."
            ) from None
        self._lock = threading.Lock()
        self._renew()

    def current(self, _config: str | None) -> tuple[Any, ...]:
        """The client's `oauth_cb`, which it calls from a thread of its own."""
        with self._lock:
            if time.time() > self._renew_at:
                try:
                    self._renew()
                except UserError as error:  # the client asks again before the old one ends
                    log.warning("cannot renew the token", cause=str(error))
            return self._token

    def _renew(self) -> None:
        try:
            answer = self._provider()
        except Exception as error:  # noqa: BLE001 - the function is the user's
            raise UserError(f"The token_provider {self._name} failed: {error!r}.") from None
        match answer:
            case (str(token), int(expiry) | float(expiry), *rest) if token and len(rest) <= 2:
                seconds = expiry / 1000 if expiry > _LATEST_SECOND else expiry
                if seconds > time.time():
                    self._token = (token, float(seconds), *rest)
                    self._renew_at = (time.time() + seconds) / 2
                    return
        raise UserError(
            f"The token_provider {self._name} must return the token as text, and the time at "
            "which it expires, in seconds since 1970 and still to come."
        )
