"""The `[registry]` table."""

from typing import Self
from urllib.parse import unquote, urlsplit

from pydantic import SecretStr, field_validator, model_validator

from streams.settings.types import Section, SettingsPath, read_secret


class Registry(Section):
    url: str | None = None
    auto_register: bool = True
    username: str | None = None
    password: SecretStr | None = None
    password_file: SettingsPath | None = None
    ca_file: SettingsPath | None = None
    cert_file: SettingsPath | None = None
    key_file: SettingsPath | None = None

    def client_config(self) -> dict[str, str]:
        """What Confluent's client is given. It holds the password in the clear: never log it."""
        login = self.password and f"{self.username}:{self.password.get_secret_value()}"
        config = {
            "url": self.url,
            "basic.auth.user.info": login,
            "ssl.ca.location": self.ca_file,
            "ssl.certificate.location": self.cert_file,
            "ssl.key.location": self.key_file,
        }
        return {name: str(value) for name, value in config.items() if value}

    @model_validator(mode="before")
    @classmethod
    def _take_login_from_url(cls, table: object) -> object:
        """With `user:password@` moved out, the URL is safe to print."""
        if not isinstance(table, dict) or str(table.get("url")).count("@") != 1:
            return table
        if table.keys() & {"username", "password", "password_file"}:
            raise ValueError("give the login in url or in username and password, not both")
        scheme, _, rest = str(table["url"]).partition("://")
        login, _, address = rest.partition("@")
        username, _, password = map(unquote, login.partition(":"))
        url = f"{scheme}://{address}"
        return {**table, "url": url, "username": username, "password": password}

    @field_validator("url")
    @classmethod
    def _http_urls(cls, urls: str) -> str:
        if "@" in urls:
            raise ValueError("should hold no login: set username and password")
        if not all(map(_is_http_url, urls.split(","))):
            raise ValueError('should be like "http://host:8081", or several joined by commas')
        return urls

    @model_validator(mode="after")
    def _complete_credentials(self) -> Self:
        if self.password_file is not None:
            if self.password is not None:
                raise ValueError("set password or password_file, not both")
            object.__setattr__(self, "password", SecretStr(read_secret(self.password_file)))
        if bool(self.username) != bool(self.password):
            raise ValueError("set both username and password, or neither")
        if self.key_file and not self.cert_file:
            raise ValueError("key_file needs cert_file")
        return self


def _is_http_url(url: str) -> bool:
    try:
        parts = urlsplit(url.strip())
        return parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False
