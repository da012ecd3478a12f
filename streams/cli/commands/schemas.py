"""`quote-streams schemas`."""

from pathlib import Path
from typing import Annotated

import typer

from streams.avro.files import write_schemas
from streams.cli.commands.options import Config
from streams.settings import load_settings
from streams.settings.build import build_blueprint

Folder = Annotated[Path, typer.Option("--output", "-o", metavar="FOLDER", help="Where to write.")]


def schemas(output: Folder = Path("schemas"), config: Config = None) -> None:
    """Write the Avro schema of every output topic, as the settings and dictionaries make it."""
    for path in write_schemas(build_blueprint(load_settings(config)).schemas(), output):
        print(path)
