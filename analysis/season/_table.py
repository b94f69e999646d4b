"""A season's tables, with columns parsed into arrays from either text or Python objects.

A column is parsed once for each distinct value, never once for each fish. A categorical column
knows its distinct values already, and is much the quickest to read.
"""

import datetime
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.season._arrays import UNKNOWN, Floats, Ints, Labelled, Mask, Texts
from analysis.season._errors import SeasonError

_BLANK = ("", "NE")
#: What a result or a listing gives as the gear or site of a row that has none.
NOT_RECORDED = "not recorded"


class FormRows:
    """One form's rows, without those that are voided, resent or dated after `as_of`."""

    def __init__(self, name: str, frame: pd.DataFrame | None, as_of: datetime.date | None) -> None:
        self.name = name
        self._frame = frame
        self._columns = frozenset(() if frame is None else frame.columns.tolist())
        self._serials: dict[str, tuple[Ints, Texts]] = {}
        self._rows = np.arange(0 if frame is None else len(frame))
        self._rows = self._rows[self._active_rows()]
        #: Whether `as_of` left any row out.
        self.has_later_rows = False
        if as_of is not None:
            later = self.days() > as_of.toordinal()
            self._rows, self.has_later_rows = self._rows[~later], bool(later.any())

    def __len__(self) -> int:
        return len(self._rows)

    def ids(self, rows: Ints) -> list[str]:
        """Return the rows' ids from a column or index named `id`, or else their positions."""
        positions = self._rows[rows]
        if self._frame is not None and self._frame.index.name == "id":
            return [str(label) for label in self._frame.index[positions].tolist()]
        codes, distinct = self._distinct("id")
        written = distinct[codes[rows]]
        ids: list[str] = np.where(written == "", positions.astype(str), written).tolist()
        return ids

    def choice(self, column: str, options: Sequence[str]) -> Ints:
        """Return each cell's position among `options`, ignoring case, or UNKNOWN."""
        positions = {option.casefold(): position for position, option in enumerate(options)}
        return self.parse(column, lambda text: positions.get(text.casefold(), UNKNOWN), UNKNOWN)

    def answers(self, column: str) -> Ints:
        """Return a yes-or-no column as 1 for yes, 0 for no, and UNKNOWN otherwise."""
        known = {"Y": 1, "TRUE": 1, "N": 0, "FALSE": 0}
        return self.parse(column, lambda text: known.get(text.upper(), UNKNOWN), UNKNOWN)

    def not_examined(self, column: str) -> Mask:
        """Return a mask of the cells that say NE, which the other methods read as blank."""
        codes, distinct = self._distinct(column)
        written: Mask = (np.strings.upper(distinct) == "NE")[codes]
        return written

    def numbers(self, column: str) -> Floats:
        return self.parse(column, _number, math.nan, expected="a number")

    def days(self) -> Floats:
        """Return the dates as ordinals, with NaN for a blank."""
        return self.parse("date", _ordinal, math.nan, expected="a date such as 2006-07-05")

    def minutes(self, column: str) -> Floats:
        """Return a column of times as minutes after midnight, with NaN for a blank."""
        return self.parse(column, _minute_of_day, math.nan, expected="a time such as 07:25")

    def labelled(self, column: str, blank: str = NOT_RECORDED) -> Labelled:
        """Return a column as categories, with `blank` as the label of an empty cell."""
        codes, distinct = self._distinct(column)
        texts = ["" if text in _BLANK else text for text in distinct.tolist()]
        labels = sorted({text or blank for text in texts})
        return Labelled(Labelled(codes, [text or blank for text in texts]).recode(labels), labels)

    def serials(self, column: str) -> tuple[Ints, Texts]:
        """Return a column of tag, card or head numbers as codes and their distinct values.

        The values are normalized to upper case, with no leading zeros, points or spaces.
        """
        if column not in self._serials:
            codes, distinct = self._distinct(column)
            self._serials[column] = codes, _normalize_serials(distinct)
        return self._serials[column]

    def parse(
        self, column: str, read: Callable[[str], Any], blank: Any, expected: str = "readable"
    ) -> NDArray[Any]:
        """Apply `read` to each distinct cell of a column, and return the value for each row.

        Raise `SeasonError`, naming the cell and what was `expected`, if `read` raises `ValueError`.
        """
        if column not in self._columns:
            return np.full(len(self), blank)
        codes, distinct = self._distinct(column)
        values = []
        for code, text in enumerate(distinct.tolist()):
            try:
                values.append(blank if text.upper() in _BLANK else read(text))
            except ValueError:
                where = self.locate(codes == code, column)
                raise SeasonError(f'{where}: "{text}" is not {expected}.') from None
        return np.array([*values, blank])[codes]

    def locate(self, faulty: Mask, column: str) -> str:
        """Describe where the first faulty cell is, counting rows from 1."""
        return f"{self.name}, row {self._rows[faulty.argmax()] + 1}, {column}"

    def _distinct(self, column: str) -> tuple[Ints, Texts]:
        """Return each row's code, and the column's distinct cells as text."""
        if self._frame is None or column not in self._columns:
            return np.zeros(len(self), dtype=np.int64), np.array([""] if len(self) else [], str)
        cells = self._frame[column].array
        rows = slice(None) if len(self) == len(cells) else self._rows
        if isinstance(cells, pd.Categorical):
            codes, distinct = cells.codes[rows], np.asarray(cells.categories, dtype=object)
        else:
            codes, distinct = pd.factorize(np.asarray(cells, dtype=object)[rows])
        # A gap has the code -1, and so is last. A category may be in no row.
        codes, distinct = codes.astype(np.int64), np.append(distinct, "")
        used = np.zeros(len(distinct), dtype=bool)
        used[codes] = True
        return (used.cumsum() - 1)[codes], np.strings.strip(distinct[used].astype(str))

    def _active_rows(self) -> Mask:
        """Return a mask of the rows that are not voided, with one copy of each id."""
        standing: Mask = self.answers("voided") != 1
        if self._frame is None or "id" not in self._columns:
            return standing
        codes, distinct = self._distinct("id")
        named = (distinct != "")[codes]
        standing &= ~(named & np.isin(codes, codes[~standing]))
        copies = np.flatnonzero(standing & named & (np.bincount(codes)[codes] > 1))
        if copies.size:
            # Should the copies differ, their content picks one, so that row order does not.
            content = pd.util.hash_pandas_object(self._frame.iloc[copies].astype(str), index=False)
            copies = copies[np.argsort(content.to_numpy(), kind="stable")]
            standing[copies] = False
            standing[copies[np.unique(codes[copies], return_index=True)[1]]] = True
        return standing


class SeasonTables:
    """A season's tables by name. One that is missing is empty."""

    def __init__(self, frames: Mapping[str, pd.DataFrame], as_of: datetime.date | None) -> None:
        self._frames, self.as_of = frames, as_of

    def __getitem__(self, name: str) -> FormRows:
        return FormRows(name, self._frames.get(name), self.as_of)

    def only(self, names: Iterable[str]) -> "SeasonTables":
        """Return a copy that has only the named tables."""
        return SeasonTables({n: self._frames[n] for n in names if n in self._frames}, self.as_of)


def _normalize_serials(written: Texts) -> Texts:
    serials = written.copy()
    odd = ~np.strings.isdigit(written) | np.strings.startswith(written, "0")
    if odd.any():
        upper = np.strings.upper(written[odd])
        # A column of numbers with gaps reaches us as floats.
        without_decimal = np.strings.rstrip(np.strings.rstrip(upper, "0"), ".")
        whole = np.where(np.strings.endswith(upper, ".0"), without_decimal, upper)
        whole = np.strings.replace(np.strings.replace(whole, ".", ""), " ", "")
        bare = np.strings.lstrip(whole, "0")
        serials[odd] = np.where(np.isin(upper, _BLANK), "", np.where(bare == "", "0", bare))
    return serials


def _number(text: str) -> float:
    number = float(text)
    if not math.isfinite(number):
        raise ValueError(text)
    return number


def _ordinal(text: str) -> float:
    return float(datetime.date.fromisoformat(text[:10]).toordinal())


def _minute_of_day(text: str) -> float:
    hours, minutes = text.split(":")[:2]
    return float(int(hours) * 60 + int(minutes))
