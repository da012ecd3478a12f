"""The `[registry]` table."""

from typing import Self

from pydantic import Field, SecretStr, model_validator

from streams.settings.types import Section, SettingsPath, read_secret


class Registry(Section):
    url: str | None = Field(default=None, repr=False)  # it may hold `user:password@`
    username: str | None = None
    password: SecretStr | None = None
    password_file: SettingsPath | None = None

    @model_validator(mode="after")
    def _read_password(self) -> Self:
        if self.password_file is not None:
            if self.password is not None:
                raise ValueError("set password or password_file, not both")
            object.__setattr__(self, "password", SecretStr(read_secret(self.password_file)))
        return self
