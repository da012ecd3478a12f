"""The list of commands, and how a job's end becomes an exit status."""

import importlib
import io
import os
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from streams.cli.display.printing import discard_output
from streams.cli.display.text import safe
from streams.errors import UserError

# In the order of `--help`. Each is the function of that name in the module of that name.
COMMANDS = [
    "demo",
    "run",
    "replay",
    "trace",
    "report",
    "decode",
    "feed",
    "simulate",
    "tail",
    "doctor",
    "schemas",
    "tables",
    "reset",
]

FAILED = 1
INTERRUPTED = 130


def main() -> None:
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # closed by whoever started us
            setattr(sys, name, Path(os.devnull).open(mode))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    warnings.formatwarning = lambda message, *_, **__: f"Warning: {safe(str(message))}\n"
    try:
        _application(sys.argv[1:])(prog_name="quote-streams")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)


def _application(arguments: Sequence[str]) -> typer.Typer:
    """Import only the command that was asked for: the others' libraries are slow to load."""
    app = typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    for name in [name for name in arguments[:1] if name in COMMANDS] or COMMANDS:
        command: Callable[..., None] = getattr(
            importlib.import_module(f"streams.cli.commands.{name}"), name
        )
        first_line = (command.__doc__ or "").partition("\n")[0]  # wrapped, rather than cut short
        app.command(name, short_help=first_line)(_exit_status()(command))
    return app


def _print_version(asked: bool) -> None:
    if asked:
        from streams.compiled import is_compiled, version

        build = "compiled" if is_compiled() else "interpreted: install with a C compiler for speed"
        print(f"quote-streams {version()} ({build})")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option(
            "--version",
            callback=_print_version,
            is_eager=True,
            help="Show the version, and whether compiled code is in use.",
        ),
    ] = False,
) -> None:
    """FIX quote traffic, decoded to Avro and joined into lifecycle events.

    Start with `quote-streams demo`, or `quote-streams replay` on a FIX log of your own.
    """


@contextmanager
def _exit_status() -> Iterator[None]:
    try:
        yield
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as `head`, has all it wants
        discard_output()
    except UserError as error:
        _complain(str(error))
        raise typer.Exit(FAILED) from None
    except OSError as error:  # a full disk, say
        _complain(f"{error.filename}: {error.strerror}." if error.filename else f"{error}.")
        discard_output()
        raise typer.Exit(FAILED) from None


def _complain(message: str) -> None:
    print("Error:", "\n".join(map(safe, message.split("\n"))), file=sys.stderr)
