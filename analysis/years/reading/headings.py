"""Matching a table's headings to the figures of a past year."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from analysis.models import PastYear
from analysis.years.summaries import CWT_COUNTS, FIGURES
from fieldforms.reading.headings import heading_key

COLUMNS = ("year", *FIGURES, "escapement", "brood_year", *CWT_COUNTS)
# A column's name, and its label on the past-year form, are always understood.
SPELLINGS = {
    "year": "yr, return year, run year, calendar year",
    "inriver": "mark-recapture, estimate, mark-recapture estimate, m-r estimate, inriver run, "
    "inriver abundance, abundance",
    "se": "standard error, std error, std err, inriver se, se inriver, estimate se, "
    "escapement se, se escapement",
    "harvest": "inriver harvest",
    "escapement": "spawning escapement, escapement estimate",
    "peak_count": "peak, peak survey count, survey count, index count",
    "marked": "m, number marked, total marked, marked total",
    "inspected": "c, number inspected, total inspected",
    "recaptured": "r, recaptures, recaps, number recaptured, total recaptured",
    "goal_low": "goal lower, lower goal, goal lower bound",
    "goal_high": "goal upper, upper goal, goal upper bound",
    "survey_fish": "total fish",
    "survey_days": "total days",
    "marking_sd_days": "marking sd, sd days",
    "source": "remarks, notes, note, comment, comments, reference",
    "brood_year": "brood",
}
AGE = re.compile(r"(?:age(?:[ _]?class)?[ _-]*|x)?(\d)[.,](\d)")
# Any other unit, such as thousands or a percentage, would change what the figures mean.
UNIT = re.compile(r"(number|no\.?|#)( of fish)?|fish|count|days?|year|date|text|y/n|[ymd/.-]{4,}")
NOT_FISH = re.compile(r"%|percent|proportion|fraction|thousand|000")
# Columns for each gear or tributary are added up: marked_gillnet, kelsall_fish, kelsall_days.
PARTS = {"marked .+": "marked", ".+ fish": "survey_fish", ".+ days": "survey_days"}


class YearColumn(NamedTuple):
    name: str  # one of COLUMNS, "ages", or "" for a column with no heading
    of: str = ""  # the age, or the brood of a wire tag count
    part: str = ""  # distinguishes it from the other columns that it is added to

    def overlaps(self, other: "YearColumn") -> bool:
        """Return whether both give the same figure, other than as different parts of a sum."""
        same_figure = (self.name, self.of) == (other.name, other.of)
        return same_figure and (self == other or not (self.part and other.part))


@lru_cache(maxsize=4096)
def match_heading(heading: str) -> YearColumn | None:
    """Return the column that a heading names, or None if it is not recognised."""
    text = " ".join(unicodedata.normalize("NFKC", heading[:200]).casefold().split())
    if NOT_FISH.search(re.sub(r"\b2000\b", "", text)):
        return None
    if bracketed := re.fullmatch(r"(.+?) ?[(\[]([^()]*)[)\]]", text):
        outside, inside = bracketed.groups()
        if UNIT.fullmatch(inside):
            return match_heading(outside)
        if (named := _match_whole(outside)) and (also := _match_whole(inside)):
            return named if named == also else None  # "Escapement (SE)" may hold either
    return _match_whole(text) or _match_part(text)


def _match_whole(text: str) -> YearColumn | None:
    """Match a heading that names a whole figure, such as "Marked" or "Age 1.3"."""
    if age := AGE.fullmatch(text):
        return YearColumn("ages", f"{age[1]}.{age[2]}")
    key = _key(text)
    if count := re.fullmatch(rf"({'|'.join(CWT_COUNTS)})brood(\d{{4}})", key):
        return YearColumn(count[1], count[2])
    name = _vocabulary().get(key)
    return YearColumn(name) if name else None


def _match_part(text: str) -> YearColumn | None:
    """Match a heading that names one part of a sum, such as "marked_gillnet"."""
    plain = re.sub(r"[\s_-]+", " ", text)
    name = next((name for form, name in PARTS.items() if re.fullmatch(form, plain)), None)
    # A heading merged over two columns also reaches the next, as in "Marked Inspected".
    words = text.split()
    if not name or any(_match_whole(" ".join(words[n:])) for n in range(1, max(2, len(words) - 1))):
        return None
    # "Inspected fish" names no tributary, though "C fish" may.
    if name == "survey_fish" and len(plain) > len("c fish"):
        whole = _match_whole(plain.removesuffix(" fish"))
        if whole and whole.name != "source":
            return whole
    return YearColumn(name, part=plain)


def _key(text: str) -> str:
    # A key drops the word "in", which would leave "river".
    return heading_key(re.sub(r"\bin[ _-]river", "inriver", text))


@cache
def _vocabulary() -> dict[str, str]:
    words = [(word, name) for name, spelt in SPELLINGS.items() for word in spelt.split(", ")]
    words += [(str(f.verbose_name), f.name) for f in PastYear._meta.fields if f.name in FIGURES]
    words += [(name, name) for name in COLUMNS]
    return {_key(word): name for word, name in words}
