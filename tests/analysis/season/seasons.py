"""Seasons for tests: the three published ones, and small ones written out in a test."""

import tomllib
from collections import defaultdict
from itertools import count
from pathlib import Path

import pandas as pd

from analysis.season import analyse, fish_behind

ROOT = Path(__file__).parents[3]
HISTORY = ROOT / "tests" / "data" / "history"


def published(slug):
    folder = ROOT / "escapement" / "demo" / "seasons" / slug
    tables = {
        path.stem: pd.read_csv(path, dtype=str, keep_default_na=False)
        for path in folder.glob("*.csv")
    }
    return tables, tomllib.loads((folder / "season.toml").read_text(encoding="utf-8"))


def chilkat_catch_rates():
    table = pd.read_csv(HISTORY / "chilkat-cpue.csv").dropna()
    rate = (table.kelsall_fish + table.tahini_fish) / (table.kelsall_days + table.tahini_days)
    return pd.DataFrame(
        {"year": table.year, "fish_per_day": rate, "estimate": table.mark_recapture}
    )


class Season:
    """A builder of small seasons, whose fish are large males by default.

    Cells are Python objects, as the database gives them.
    """

    def __init__(self, **protocol):
        classes = [{"name": "medium", "min_mm": 440}, {"name": "large", "min_mm": 660}]
        self.protocol = {"year": 2022, "replicates": 400, "size_classes": classes} | protocol
        self.rows = defaultdict(list)
        self._tags = count(1)

    def add(self, table, times=1, **cells):
        for _ in range(times):
            self.rows[table].append({"id": f"{table}-{len(self.rows[table])}"} | cells)
        return self.rows[table][-1]["id"] if times else None

    def capture(self, times=1, **cells):
        usual = {"date": "2022-07-01", "site": "Eddy", "sex": "M", "length_mm": 800}
        return self.add("captures", times, **usual | cells)

    def inspect(self, times=1, **cells):
        usual = {
            "date": "2022-08-15",
            "site": "Kelsall",
            "sex": "M",
            "length_mm": 800,
            "marked": "N",
        }
        return self.add("spawning_ground", times, **usual | cells)

    def mark(self, times, **cells):
        tags = [f"T{next(self._tags)}" for _ in range(times)]
        for tag in tags:
            self.capture(tag_number=tag, **cells)
        return tags

    def recover(self, tags, **cells):
        for tag in tags:
            self.inspect(tag_number=tag, marked="Y", **cells)

    def experiment(self, marked, inspected, recaptured, **cells):
        tags = self.mark(marked, **cells)
        self.recover(tags[:recaptured], **cells)
        self.inspect(inspected - recaptured, **cells)
        return tags

    @property
    def tables(self):
        return {name: pd.DataFrame(rows, dtype=object) for name, rows in self.rows.items()}

    def analyse(self, **options):
        return analyse(self.tables, self.protocol, **options)

    def large(self):
        return self.analyse()["classes"]["large"]

    def behind(self, **options):
        return [row for _, row in fish_behind(self.tables, self.protocol, **options)]


def counts(size_class):
    return size_class["marked"], size_class["inspected"], size_class["recaptured"]


def chapman(marked, inspected, recaptured):
    return (marked + 1) * (inspected + 1) / (recaptured + 1) - 1


def share(result, size_class=None, sex=None, age=None):
    (row,) = (
        row
        for row in result["composition"]
        if (row["size_class"], row["sex"], row["age"]) == (size_class, sex, age)
    )
    return row


def step(result, topic, size_class="large"):
    return next(s for s in result["trail"] if (s["size_class"], s["topic"]) == (size_class, topic))


def _details(result, wanted):
    return [each for each in result["caution_details"] if wanted.items() <= each.items()]


def codes(result, **wanted):
    """Return the codes of a result's cautions, narrowed by `size_class`, `topic` or `blocks`."""
    return [each["code"] for each in _details(result, wanted)]


def context(result, code, **wanted):
    """Return the values quoted by the one caution with this code, narrowed as in `codes`."""
    (detail,) = _details(result, wanted | {"code": code})
    return detail["context"]


def doubts(result):
    """Return the codes of the cautions that make up the escapement's `doubts`, in order."""
    goal_class = result["escapement"]["size_class"]
    return codes(result, size_class=goal_class) + codes(result, topic="escapement")
