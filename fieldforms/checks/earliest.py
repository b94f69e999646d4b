"""Comparisons of when fish were handled, between two fish or between one fish and many."""

from fieldforms.columns import Cell, Cells, known

ANY_TIME = "any"


def came_before(row: Cells, other: Cells) -> bool:
    """Return whether `row` was handled before `other`, by date, then time, then fish number.

    The answer is False if none of the three tells them apart.
    """
    for name in ("date", "time", "fish_number"):
        if known(row[name]) and known(other[name]) and row[name] != other[name]:
            return bool(row[name] < other[name])
    return False


class EarliestRows:
    """The earliest of a group of rows, kept so that a row can be compared with all of them at once.

    Blanks leave the rows with no total order, so there is an earliest for each way to compare.
    """

    def __init__(self, rows: list[Cells]) -> None:
        self.date: str = min(row["date"] for row in rows)
        first_day = [row for row in rows if row["date"] == self.date]
        timed = [row for row in first_day if known(row["time"])]
        self._by_time = [min(timed, key=lambda row: row["time"])] if timed else []
        # For each time: the row with the lowest number, and one that has none.
        self._by_number: dict[tuple[Cell, bool], Cells] = {}
        for row in first_day:
            numbered = known(row["fish_number"])
            for time in (row["time"] if known(row["time"]) else None, ANY_TIME):
                kept = self._by_number.setdefault((time, numbered), row)
                if numbered and row["fish_number"] < kept["fish_number"]:
                    self._by_number[time, numbered] = row

    def any_before(self, row: Cells) -> bool:
        """Return whether any row of the group was handled before `row`."""
        return any(came_before(other, row) for other in self._candidates(row))

    def all_after(self, row: Cells) -> bool:
        """Return whether every row of the group was handled after `row`."""
        return all(came_before(row, other) for other in self._candidates(row))

    def _candidates(self, row: Cells) -> list[Cells]:
        """Return the few rows that decide how the whole group compares with `row`."""
        keys = [(t, numbered) for t in (row["time"], None, ANY_TIME) for numbered in (True, False)]
        return self._by_time + [self._by_number[key] for key in keys if key in self._by_number]
