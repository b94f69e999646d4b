"""Shorthand for counting the fish of a season folder, and for answering its refusals."""

from analysis.recompute.frames import frame_of
from analysis.season import headcount
from fieldforms.errors import InputError
from fieldforms.folders.reading import HOW_TO_ANSWER, read_folder
from tests.cast import ROOT

CASES = ROOT / "tests" / "data" / "cases"


def counts(folder):
    frames = {table: frame_of(rows) for table, rows in folder.tables.items()}
    return {name: list(each) for name, each in headcount(frames, folder.protocol.as_json()).items()}


def paste(path, lines):
    with (path / "season.toml").open("a", encoding="utf-8") as file:
        file.write(f"\n{lines}\n")


def read_pasting(path):
    """The folder, once the lines of its refusal are pasted as printed; and that refusal's cause."""
    try:
        return read_folder(path), ""
    except InputError as error:
        cause, _, lines = str(error).partition(HOW_TO_ANSWER)
    paste(path, lines)
    return read_folder(path), cause
