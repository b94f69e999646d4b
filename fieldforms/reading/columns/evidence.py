"""Place the columns of a sheet of fish whose headings are no spelling that we know.

A word of the heading says what a column may be, and its values say whether it is. Where the
values are plain enough, they need no word. What stays in doubt is for `column_questions`.
"""

from collections.abc import Callable
from dataclasses import dataclass

from fieldforms.reading.cells.values import SYNONYMS
from fieldforms.reading.columns import heading_patterns
from fieldforms.reading.columns.column_values import ENOUGH, LENGTHS, MOST, ColumnValues
from fieldforms.reading.columns.file_columns import FileColumn, TableColumns
from fieldforms.reading.columns.length_evidence import place_length
from fieldforms.reading.findings import NO_TARGET

ADIPOSE = ("adipose_clip", "adipose_present")


@dataclass(frozen=True)
class Clue:
    target: str
    words: str  # in the heading
    fit: Callable[[ColumnValues], bool]
    unless: str = ""
    last_resort: str = ""  # words that put a column after any other that fits


def _figures(values: ColumnValues) -> bool:
    return values.match(r"[0-7RX]([.,]0)?")


def _events(values: ColumnValues) -> bool:
    numbered = values.share(lambda text: text in ("1", "2"))
    named = values.share(lambda text: text.casefold() in SYNONYMS["event"])
    return numbered + named >= 0.5 or (named > 0 and len(values.counts) <= 4)


def _are_both_events(values: ColumnValues) -> bool:
    """Under no telling heading, "mark" and "recapture" may as well be said of the fish."""
    if not values.are_codes or values.name_marks or "recapture" in map(str.casefold, values.counts):
        return False
    return {SYNONYMS["event"].get(text.casefold()) for text in values.counts} == {"1", "2"}


CLUES = (
    Clue("sex", r"sex|gender", lambda v: v.match(r"[mfu]|(fe)?male|-?0?\d"), r"determ|method"),
    Clue("freshwater_age", r"fresh|\bfw|river age|stream age", _figures, r"cond|carcass"),
    Clue("ocean_age", r"salt|ocean|marine|\bsw|\bsea\b", _figures, r"lice"),
    Clue("age_error", r"\bage.*error|error.*\bage", lambda v: v.are_codes),
    Clue(
        "age",
        r"\bage[ds]?\b|reading|european|gilbert|\bgr\b",
        lambda v: v.match(r"[0-8RX][.,_(-]?[\dRXM₁-₄]\)?(0*e\+0+)?", 0.5),
        last_resort=r"gilbert|\bgr\b",
    ),
    Clue(
        "adipose_present",
        rf"(?=.*({heading_patterns.FIN}))(?=.*({heading_patterns.WHOLE_FIN}))",
        lambda v: v.say_yes_or_no,
        heading_patterns.CUT,
    ),
    Clue(
        "adipose_clip",
        rf"(?=.*({heading_patterns.FIN}))(?=.*({heading_patterns.CUT}))",
        lambda v: v.are_codes,
    ),
    Clue(
        "adipose_clip",
        heading_patterns.FIN,
        lambda v: v.match(r"present|absent|intact|(un)?clipped|ad|um"),
    ),
    Clue("event", r"event|phase|occasion", _events, r"\bid\b"),
    Clue("gear", r"gear", lambda v: v.are_names),
    Clue("scale_card", r"card|book", lambda v: v.match(r"[a-z]*-?\d+[a-z]?"), r"discard"),
    Clue("time", r"\btime", lambda v: v.match(r"\d\d?:\d\d.*"), r"start|end|stop|soak"),
)
SITE_CLUE = Clue(
    "site",
    r"site|locat|\bloc\b|stream|river|creek|trib|station|place|water ?(body|shed)|reach",
    lambda values: values.are_names,
    r"type|temp|cond|level|comment|clarity",
    last_resort=r"releas|reach|code|descr",
)


def place_by_heading_and_values(table: TableColumns, *, site_is_stated: bool) -> None:
    _date_in_parts(table)
    if table.free("date") and not table.read_as("date_day"):
        _date(table)
    for clue in CLUES:
        if not (clue.target in ADIPOSE and table.read_as(*ADIPOSE)):
            _follow(table, clue)
    place_length(table)
    _tag(table)
    if not site_is_stated:
        _follow(table, SITE_CLUE)


def place_by_values(table: TableColumns, *, site_is_stated: bool) -> None:
    """Only where no column is read as that, and just one could be."""
    year, sites = table.sites.protocol.year, table.sites

    def are_sites(values: ColumnValues) -> bool:
        return not site_is_stated and (values.share(sites.known) >= MOST or values.are_places)

    signs: list[tuple[tuple[str, ...], str, Callable[[ColumnValues], bool]]] = [
        (("date", "date_day"), "dates", lambda values: values.are_dates(year, plainly=True)),
        (("sex",), "sexes", lambda values: values.are_sexes),
        (("age", "age_or_error", "ocean_age"), "ages", lambda values: values.are_ages),
        (LENGTHS, "lengths", lambda v: v.are_lengths and not _are_recovered_tags(table, v)),
        (("site",), "sites", are_sites),
        (("event",), "events", _are_both_events),
    ]
    for wanted, what, fit in signs:
        found = [] if table.read_as(*wanted) else [c for c in table.unplaced() if fit(c.values)]
        target = wanted[0]
        if target in ("age", "length_mm"):
            found = [column for column in found if not column.says(heading_patterns.OTHER_THINGS)]
        if target == "site":
            found = [column for column in found if not column.says("gear|method|comment|note")]
        if len(found) == 1:
            table.place(found[0], target)
        elif found:
            table.ask_what(found[0], f"is one of several that may hold the {what}", target)
    if table.free("tag_number"):
        serials = [c for c in table.unplaced() if not c.values.number_the_rows]
        found = [
            c
            for c in serials
            if not c.says(heading_patterns.OTHER_THINGS) and recur(table, c.values)
        ]
        if len(found) == 1:
            table.place(found[0], "tag_number")


def recur(table: TableColumns, values: ColumnValues) -> bool:
    """Whether these are distinct numbers that the other event has too, as its tags."""
    if not values.tags:
        return False
    others = table.findings.tags_of_other_event(table.form.table)
    recovered = others if table.form.stage == 1 else values.tags
    return len(values.tags & others) * 2 >= len(recovered) > 0


def _are_recovered_tags(table: TableColumns, values: ColumnValues) -> bool:
    """Tags from 300 to 1,200 look like lengths, but few fish of event 2 have one."""
    return values.filled * 2 < len(values.cells) and recur(table, values)


def _follow(table: TableColumns, clue: Clue) -> None:
    named = [c for c in table.unplaced() if c.says(clue.words) and not c.says(clue.unless)]
    found = [c for c in named if clue.fit(c.values)]
    if found and table.free(clue.target):
        table.place(min(found, key=lambda column: column.says(clue.last_resort)), clue.target)


def _date(table: TableColumns) -> None:
    """When a form was sent or edited comes after any other date, whatever that is called."""
    year = table.sites.protocol.year
    found = [c for c in table.unplaced() if c.values.are_dates(year, plainly=not c.says("date"))]
    if any(column.says(heading_patterns.DATE) for column in found):
        table.place(
            min(
                found,
                key=lambda c: (
                    c.says(heading_patterns.LATER_DATE),
                    not c.says(heading_patterns.DATE),
                ),
            ),
            "date",
        )


def _date_in_parts(table: TableColumns) -> None:
    def part(words: str, fit: Callable[[ColumnValues], bool]) -> FileColumn | None:
        free = (c for c in table.open_to_doubt() if c.target in (*NO_TARGET, "date"))
        return next((c for c in free if c.says(words) and fit(c.values)), None)

    year = part(
        r"^(?!.*brood).*(year|season|\byr\b|^y+$)", lambda v: v.match(r"(19|20)?\d\d(\.0)?")
    )
    season = str(table.sites.protocol.year)
    year = year or part(".", lambda v: season in v.counts and v.match(r"(19|20)\d\d", 1))
    month = part(r"month|\bmon?\b|^m+$", lambda v: v.between(1, 12) or v.match("[a-z]{3,9}"))
    day = part(r"day|\bdo?y\b|julian|^d+$|^date$", lambda v: v.between(1, 31 if month else 366))
    dated = table.read_as("date")
    if day and dated in (None, day) and (month or day.says("julian|doy|year")):
        parts = {"date_year": year, "date_month": month, "date_day": day}
    elif dated and year and dated.values.match(r"\w+[ ./-]\w+"):  # as "8-Jul"
        parts = {"date_year": year}
    else:
        return
    for target, column in parts.items():
        if column and table.free(target):
            table.place(column, target)


def _tag(table: TableColumns) -> None:
    named = [
        c
        for c in table.unplaced()
        if c.says(heading_patterns.TAG) and not c.says(heading_patterns.NO_TAG) and c.values.tags
    ]
    if not named or not table.free("tag_number"):
        return
    foreign = r"other|old|prev|prior|radio|acoustic|second"
    ours = [column for column in named if not column.says(foreign)]
    if len(named) > 1 or not ours:
        ours = [column for column in named if recur(table, column.values)] or ours
    if ours:
        table.place(max(ours, key=lambda column: column.values.filled), "tag_number")


def is_scale_position(table: TableColumns, column: FileColumn) -> bool:
    """Some number their fish anew on each scale card."""
    values, card = column.values, table.read_as("scale_card")
    repeats = ENOUGH <= len(values.counts) * 2 <= values.filled and values.between(1, 10)
    if not (card and repeats and table.free("scale_column")):
        return False
    return len(set(zip(card.values.cells, values.cells, strict=True))) > len(values.counts)
