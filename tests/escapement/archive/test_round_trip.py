"""An archive, loaded into an empty installation and archived again, is the same archive."""

import io
import json
import tempfile
import uuid
import zipfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from analysis.recompute import analyse_rows
from escapement.archive.writing import write_archive
from fieldforms.folders.loading import load_season
from fieldforms.folders.reading import read_folder
from fieldforms.models import FORMS
from fieldforms.protocol import read_protocol
from fieldforms.services import review
from fieldforms.services.seasons import change_protocol, start_season
from fieldforms.sync import Sender, Submission, record
from tests.cast import CHILKAT, edit, enter
from tests.escapement.archive.copies import empty_installation

AWKWARD = [
    "=1+1",
    "'=1",
    "'",
    '"',
    "-",
    "NA",
    "NE",
    "Total",
    "Date",
    "0042",
    "1,020",
    '="7"',
    "a,b;c\td|e\n,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,",
    "CWT #626456",
    "Río 🐟",
    "Location: x",
    "-continued-",
    "sep=;",
    "\ufeffx",
    "a\u2028b\x1a",
]
SITES = ["Gillnet", "Gill net", "=Río, “Añil”", "Total", "same"]
TEXT = st.sampled_from(AWKWARD) | st.text(
    st.characters(exclude_categories=["Cs"], exclude_characters="\0"), max_size=20
)


def values(column):
    by_kind = {
        "text": TEXT.map(lambda text: text[: getattr(column, "longest", 0)]),
        "site": st.sampled_from(SITES),
        "date": st.dates().map(lambda day: f"2022-{day.month:02}-{min(day.day, 28):02}"),
        "time": st.times().map(lambda time: f"{time:%H:%M}"),
        "integer": st.integers(0, 3) | st.integers(0, 1300),
        "number": st.floats(-1000, 1000).map(lambda number: round(number, 6)),
        "tag": st.sampled_from(["0", "0042", "42", "7", "A-1", "3?01", "1E5"]),
        "card": st.integers(0, 3) | st.sampled_from(["12A", "B-7", "1E5"]),
        "age": st.sampled_from(["1.0", "1.3", "R.3", "0.2"]),
        "size_class": st.sampled_from(["small", "large"]),
        "code": st.sampled_from([choice.code for choice in getattr(column, "choices", ())] or [""]),
    }[column.kind]
    if column.required:
        return by_kind.filter(lambda cell: str(cell).strip())
    return by_kind if column.kind == "site" else by_kind | st.just("NE")


def cells_of(table):
    columns = FORMS[table].columns.values()
    return st.fixed_dictionaries(
        {column.name: values(column) for column in columns if column.required},
        optional={column.name: values(column) for column in columns if not column.required},
    )


ROWS = st.lists(
    st.sampled_from([*FORMS, "captures", "spawning_ground"]).flatmap(
        lambda table: st.tuples(st.just(table), cells_of(table), cells_of(table), st.integers(0, 4))
    ),
    min_size=4,
    max_size=10,
)


def live_a_season(rows, words):
    sites = [{"name": name, "events": [1]} for name in SITES]
    season = start_season(protocol=read_protocol(CHILKAT | {"sites": sites, "replicates": 100}))
    for table, cells, other, fortune in rows:
        row = enter(season, table, **cells)
        if fortune == 1:
            edit(row, **other)
            late = Submission(
                table=table, id=row.row_id, base_revision=1, fields=cells | {"comment": "late"}
            )
            record(season=season, submissions=[late], sender=Sender(name="=crew", source=words))
        elif fortune == 2:
            edit(row, voided=True)
        elif fortune == 3:
            enter(season, table, **cells)
        if table == "captures":
            review.mark_proofread(
                season=season, table=table, date=row.date, site=row.site, by="leader"
            )
    review.accept_flags(
        season=season, flags=season.flags.filter(table="captures"), reason=f"{words}.", by="leader"
    )
    change_protocol(season=season, author="leader", about=words, finished=True)
    held = Submission(
        table="captures", id=uuid.uuid4(), fields={"date": "2022-07-01", "site": "Total"}
    )
    record(season=season, submissions=[held], sender=Sender(name="crew"))
    return season


def archived(season):
    write_archive(season, file := io.BytesIO())
    with zipfile.ZipFile(file) as packed:
        lasting = [n for n in packed.namelist() if n.endswith((".csv", ".toml", "estimate.json"))]
        return file.getvalue(), {name: packed.read(name).decode() for name in lasting}


def rows_with_their_past(season):
    return {
        row.row_id: (row.cells(), row.author, row.edited_in)
        for form in FORMS.values()
        for row in form.of(season)
    }


@pytest.mark.slow
@pytest.mark.django_db
@settings(max_examples=10, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
@given(ROWS, TEXT)
def test_tables_protocol_estimate_and_history_survive(rows, words):
    with empty_installation():
        season = live_a_season(rows, words)
        (content, first), past = archived(season), rows_with_their_past(season)
    with tempfile.TemporaryDirectory() as scratch, empty_installation():
        path = Path(scratch) / "season.zip"
        path.write_bytes(content)
        folder = read_folder(path)
        assert folder.notes == []
        assert analyse_rows(folder.tables, folder.protocol) == json.loads(first["estimate.json"])
        loaded, _ = load_season(folder)
        assert rows_with_their_past(loaded) == past
        assert loaded.edition != season.edition
        assert load_season(read_folder(path))[1] == 0
        assert archived(loaded)[1] == first
