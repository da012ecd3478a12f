"""Room on disk for what would not fit in memory."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager

from streams.errors import UserError


@contextmanager
def scratch_database(tables: str) -> Iterator[sqlite3.Connection]:
    """SQLite unlinks the file as it opens it, so nothing is left however the job ends."""
    try:
        with closing(sqlite3.connect("")) as database:
            database.executescript(f"PRAGMA journal_mode=OFF; PRAGMA cache_size=-16000; {tables}")
            yield database
    except sqlite3.OperationalError as error:
        raise UserError(
            f"Cannot keep temporary data on disk: {error}. Set TMPDIR to a folder with more room."
        ) from None
