"""Shorthand for counting the fish of a season folder, and for answering its refusals."""

import json
import re

import pytest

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


def refusal_of(path):
    """The cause of a folder's refusal, and the lines to paste."""
    with pytest.raises(InputError) as error:
        read_folder(path)
    cause, _, lines = str(error.value).partition(HOW_TO_ANSWER)
    return cause.strip(), lines


def read_pasting(path, *choices):
    """The folder once its refusals' lines are pasted, and the first refusal's cause.

    Each blank in those lines takes the next of `choices`, which must all be used.
    """
    causes, left = [], list(choices)
    for _ in range(4):
        try:
            folder = read_folder(path)
        except InputError:
            cause, lines = refusal_of(path)
            assert lines.count('= ""') <= len(left), cause + lines
            paste(path, re.sub('= ""', lambda blank: f"= {json.dumps(left.pop(0))}", lines))
            causes.append(cause)
        else:
            assert left == [], causes
            return folder, next(iter(causes), "")
    raise AssertionError(causes)
