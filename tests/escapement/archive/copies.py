"""Several installations of one season, taking turns in one database."""

import zipfile
from contextlib import contextmanager
from itertools import count

from django.db import transaction

from fieldforms.folders.history import history_tables
from fieldforms.folders.loading import load_season
from fieldforms.folders.reading import read_folder
from fieldforms.models import FISH, FORMS
from fieldforms.protocol.toml import to_toml
from fieldforms.tables.writing import form_table, write_csv


@contextmanager
def empty_installation():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


class ArchiveStore:
    """Archives of the fish and their history, without the results, which are slow to make."""

    def __init__(self, folder):
        self.paths = (folder / f"{number}.zip" for number in count())

    def archive(self, season, *others):
        season.refresh_from_db()
        tables = {f"{name}.csv": form_table(FORMS[name], season) for name in (*FISH, *others)}
        tables |= {f"history/{table.name}.csv": table for table in history_tables(season)}
        with zipfile.ZipFile(path := next(self.paths), "w") as packed:
            packed.writestr("season.toml", to_toml(season.protocol))
            for name, table in tables.items():
                with packed.open(name, "w") as file:
                    write_csv(table, file)
        return path

    @contextmanager
    def laptop(self, *archives):
        with empty_installation():
            yield load(*archives)


def load(*archives):
    return [load_season(read_folder(archive))[0] for archive in archives][-1]


def open_conflicts(season):
    """Return every value in dispute, by row and column, whichever of them is stored."""
    disputed = {}
    for each in season.conflicts.filter(settled_at=None):
        disputed.setdefault((each.row_id, each.column), {each.stored}).add(each.offered)
    assert season.conflicts.filter(settled_at=None).count() == sum(
        len(values) - 1 for values in disputed.values()
    )
    return disputed


def outcome(season):
    """Return the rows with their authors, with a cell in conflict as the set of its values."""
    disputed, rows = open_conflicts(season), {}
    for row in FORMS["spawning_ground"].of(season):
        cells = row.cells() | {"revision": None, "author": row.author}
        for name in cells:
            if values := disputed.get((row.row_id, name)):
                assert cells[name] in values
                cells[name] = values
        rows[row.row_id] = cells
    return rows
