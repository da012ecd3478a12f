"""Settings: a TOML file, then `QUOTE_STREAMS_*` variables, then flags."""

from streams.settings.load import load_settings
from streams.settings.model import Settings

__all__ = ["Settings", "load_settings"]
