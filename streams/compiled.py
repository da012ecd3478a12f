"""Which build of the package is running."""

from importlib import metadata

from streams.fix.framing import frames


def is_compiled() -> bool:
    """The hot modules are compiled together or not at all, so one of them speaks for the rest."""
    return not frames.__file__.endswith(".py")


def version() -> str:
    try:
        return metadata.version("quote-streams")
    except metadata.PackageNotFoundError:
        return "source"
