import sqlite3
from contextlib import closing, contextmanager

from django.db import connection


@contextmanager
def long_write():
    """Hold SQLite's write lock from another connection, as an import does."""
    with closing(sqlite3.connect(connection.settings_dict["NAME"], timeout=60)) as other:
        other.execute("BEGIN IMMEDIATE")
        yield
