"""Map the columns of a sheet of fish whose headings are not known spellings.

A word of the heading says what a column may be, and its values say whether it is. Where the values
are clear enough, they need no word. `column_questions` asks about what stays uncertain.
"""

from collections.abc import Callable
from dataclasses import dataclass

from fieldforms.reading.cells.values import SYNONYMS
from fieldforms.reading.columns import heading_patterns as patterns
from fieldforms.reading.columns.column_values import (
    LENGTHS,
    MILLIMETRES,
    MIN_EVIDENCE,
    MIN_SHARE,
    ColumnValues,
)
from fieldforms.reading.columns.file_columns import FileColumn, TableColumns
from fieldforms.reading.findings import NO_TARGET

ADIPOSE = ("adipose_clip", "adipose_present")
USUAL_LENGTHS = {"length_mm": (200, 1400), "length_cm": (45, 140), "length_in": (10, 45)}
OTHER_UNIT = "is not in the unit that its heading implies"


@dataclass(frozen=True)
class Clue:
    """A rule that maps a column to `target` if its heading matches and its values `fit`."""

    target: str
    words: str  # a pattern that the heading must match
    fit: Callable[[ColumnValues], bool]
    unless: str = ""  # a pattern that it must not match
    rank_last: str = ""  # a pattern that puts a column after any other that fits


def _are_age_parts(values: ColumnValues) -> bool:
    return values.match(r"[0-7RX]([.,]0)?")


def _are_events(values: ColumnValues) -> bool:
    numbered = values.share(lambda text: text in ("1", "2"))
    named = values.share(lambda text: text.casefold() in SYNONYMS["event"])
    return numbered + named >= 0.5 or (named > 0 and len(values.counts) <= 4)


def _are_both_events(values: ColumnValues) -> bool:
    """Return whether the values name both events, with no help from the heading.

    "Mark" and "recapture" do not count, since they may as well describe the fish.
    """
    if (
        not values.are_codes
        or values.are_mark_words
        or "recapture" in map(str.casefold, values.counts)
    ):
        return False
    return {SYNONYMS["event"].get(text.casefold()) for text in values.counts} == {"1", "2"}


CLUES = (
    Clue("sex", r"sex|gender", lambda v: v.match(r"[mfu]|(fe)?male|-?0?\d"), r"determ|method"),
    Clue("freshwater_age", r"fresh|\bfw|river age|stream age", _are_age_parts, r"cond|carcass"),
    Clue("ocean_age", r"salt|ocean|marine|\bsw|\bsea\b", _are_age_parts, r"lice"),
    Clue("age_error", r"\bage.*error|error.*\bage", lambda v: v.are_codes),
    Clue(
        "age",
        r"\bage[ds]?\b|reading|european|gilbert|\bgr\b",
        lambda v: v.match(r"[0-8RX][.,_(-]?[\dRXM₁-₄]\)?(0*e\+0+)?", 0.5),
        rank_last=r"gilbert|\bgr\b",
    ),
    Clue(
        "adipose_present",
        rf"(?=.*({patterns.FIN}))(?=.*({patterns.WHOLE_FIN}))",
        lambda v: v.are_yes_or_no,
        patterns.CUT,
    ),
    Clue(
        "adipose_clip",
        rf"(?=.*({patterns.FIN}))(?=.*({patterns.CUT}))",
        lambda v: v.are_codes,
    ),
    Clue(
        "adipose_clip",
        patterns.FIN,
        lambda v: v.match(r"present|absent|intact|(un)?clipped|ad|um"),
    ),
    Clue("event", r"event|phase|occasion", _are_events, r"\bid\b"),
    Clue("gear", r"gear", lambda v: v.are_names),
    Clue("scale_card", r"card|book", lambda v: v.match(r"[a-z]*-?\d+[a-z]?"), r"discard"),
    Clue("time", r"\btime", lambda v: v.match(r"\d\d?:\d\d.*"), r"start|end|stop|soak"),
)
SITE_CLUE = Clue(
    "site",
    r"site|locat|\bloc\b|stream|river|creek|trib|station|place|water ?(body|shed)|reach",
    lambda values: values.are_names,
    r"type|temp|cond|level|comment|clarity|\b(is|has)\b",
    rank_last=r"releas|reach|code|descr",
)


def map_by_heading_and_values(table: TableColumns, *, site_is_stated: bool) -> None:
    """Assign each column whose heading suggests a target that its values fit.

    `site_is_stated` means that a title gives the site, so no column is sought for it.
    """
    _map_date_parts(table)
    if table.free_targets("date") and not table.column_read_as("date_day"):
        _map_date(table)
    for clue in CLUES:
        if not (clue.target in ADIPOSE and table.column_read_as(*ADIPOSE)):
            _apply_clue(table, clue)
    _map_length(table)
    _map_tag(table)
    if not site_is_stated:
        _apply_clue(table, SITE_CLUE)


def map_by_values(table: TableColumns, *, site_is_stated: bool) -> None:
    """Assign a free target from values alone when exactly one column fits, and ask if more do."""
    year, sites = table.sites.protocol.year, table.sites

    def are_sites(values: ColumnValues) -> bool:
        return not site_is_stated and (values.share(sites.find) >= MIN_SHARE or values.are_places)

    signs: list[tuple[tuple[str, ...], str, Callable[[ColumnValues], bool]]] = [
        (("date", "date_day"), "dates", lambda values: values.are_dates(year, plainly=True)),
        (("sex",), "sexes", lambda values: values.are_sexes),
        (("age", "age_or_error", "ocean_age"), "ages", lambda values: values.are_ages),
        (LENGTHS, "lengths", lambda v: v.are_lengths and not _are_recovered_tags(table, v)),
        (("site",), "sites", are_sites),
        (("event",), "events", _are_both_events),
    ]
    unless = {
        "age": patterns.OTHER_THINGS,
        "length_mm": f"{patterns.OTHER_THINGS}|{patterns.COUNT}",
    }
    unless["site"] = "gear|method|comment|note"
    for wanted, what, fit in signs:
        target, free = wanted[0], [] if table.column_read_as(*wanted) else table.unmapped()
        found = [c for c in free if fit(c.values) and not c.heading_matches(unless.get(target, ""))]
        # Many things are numbers of that size, so a person is asked where there is one to ask.
        if len(found) == 1 and target == "length_mm" and table.findings.attended:
            table.ask_with_examples(found[0], "may hold the lengths", target, "fish_count")
        elif len(found) == 1:
            table.assign(found[0], target)
        elif found:
            table.ask_with_examples(found[0], f"is one of several that may hold the {what}", target)
    found = [
        c
        for c in (table.unmapped() if table.free_targets("tag_number") else ())
        if not (c.values.are_row_numbers or c.heading_matches(patterns.OTHER_THINGS))
        if match_other_event_tags(table, c.values)
    ]
    if len(found) == 1:
        table.assign(found[0], "tag_number")


def match_other_event_tags(table: TableColumns, values: ColumnValues) -> bool:
    """Return whether the values are tags that the other event has too.

    At least half of event 2's tags must be among those of event 1.
    """
    if not values.tags:
        return False
    others = table.findings.tags_of_other_event(table.form.table)
    recovered = others if table.form.stage == 1 else values.tags
    return len(values.tags & others) * 2 >= len(recovered) > 0


def _are_recovered_tags(table: TableColumns, values: ColumnValues) -> bool:
    """Return whether numbers that look like lengths are recovered tags.

    Tags from 300 to 1,200 look like lengths, but few fish of event 2 have one.
    """
    return values.filled * 2 < len(values.cells) and match_other_event_tags(table, values)


def _apply_clue(table: TableColumns, clue: Clue) -> None:
    named = [
        c
        for c in table.unmapped()
        if c.heading_matches(clue.words) and not c.heading_matches(clue.unless)
    ]
    found = [c for c in named if clue.fit(c.values)]
    if found and table.free_targets(clue.target):
        full = [c for c in found if all(c.values.filled * 2 >= o.values.filled for o in found)]
        table.assign(min(full, key=lambda c: c.heading_matches(clue.rank_last)), clue.target)


def _map_date(table: TableColumns) -> None:
    """Assign the date column, ranking last any date on which a form was sent or edited."""
    year = table.sites.protocol.year
    found = [
        c
        for c in table.unmapped()
        if c.values.are_dates(year, plainly=not c.heading_matches("date"))
    ]
    if any(column.heading_matches(patterns.DATE) for column in found):
        table.assign(
            min(
                found,
                key=lambda c: (
                    c.heading_matches(patterns.LATER_DATE),
                    not c.heading_matches(patterns.DATE),
                ),
            ),
            "date",
        )


def _map_date_parts(table: TableColumns) -> None:
    """Assign separate columns of year, month and day."""

    def part(words: str, fit: Callable[[ColumnValues], bool]) -> FileColumn | None:
        free = (c for c in table.unsettled() if c.target in (*NO_TARGET, "date"))
        return next((c for c in free if c.heading_matches(words) and fit(c.values)), None)

    year = part(
        r"^(?!.*brood).*(year|season|\byr\b|^y+$)", lambda v: v.match(r"(19|20)?\d\d(\.0)?")
    )
    season = str(table.sites.protocol.year)
    year = year or part(".", lambda v: season in v.counts and v.match(r"(19|20)\d\d", 1))
    month = part(r"month|\bmon?\b|^m+$", lambda v: v.between(1, 12) or v.match("[a-z]{3,9}"))
    day = part(r"day|\bdo?y\b|julian|^d+$|^date$", lambda v: v.between(1, 31 if month else 366))
    dated = table.column_read_as("date")
    if day and dated in (None, day) and (month or day.heading_matches("julian|doy|year")):
        parts = {"date_year": year, "date_month": month, "date_day": day}
    elif dated and year and dated.values.match(r"\w+[ ./-]\w+"):  # as "8-Jul"
        parts = {"date_year": year}
    else:
        return
    for target, column in parts.items():
        if column and table.free_targets(target):
            table.assign(column, target)


def _map_length(table: TableColumns) -> None:
    """Assign the best column of lengths, or ask if its measure or unit is uncertain."""
    found = [c for c in table.unmapped() if is_headed_as_length(c) and length_unit(table, c)]
    if not found or table.column_read_as(*LENGTHS):
        return
    # The project's own measure comes first, then a heading that names none, then the fullest.
    own = table.form.settings.length_type
    ranks: dict[str | None, int] = {own: 0, None: 1}
    kinds = {c: (_first_named(c, patterns.MEASURES), length_unit(table, c)) for c in found}
    column = min(found, key=lambda c: (ranks.get(kinds[c][0], 2), -c.values.filled))
    (measure, unit), stated = kinds[column], _first_named(column, patterns.LENGTH_UNITS)
    alike = [c for c in found if c is not column and kinds[c] == kinds[column]]
    if measure not in ranks:
        prompt = (
            f'The column "{column.heading}" is {measure} length, and the protocol\'s length_type '
            f"is {own}. Change that, or say that the size classes hold for this length too."
        )
        table.ask(column, prompt, unit)
    elif any(map(column.shares_a_row_with, alike)):
        table.ask_with_examples(column, "is one of several that may hold the lengths", unit)
    elif unit != (stated or "length_mm"):
        table.ask_with_examples(column, OTHER_UNIT, *LENGTHS)
    else:
        for part in column, *alike:  # as with a column for males and one for females
            table.assign(part, unit)


def is_headed_as_length(column: FileColumn) -> bool:
    return column.heading_matches(patterns.LENGTH) and not column.heading_matches(
        patterns.NOT_LENGTH
    )


def length_unit(table: TableColumns, column: FileColumn) -> str:
    """Return the target (mm, cm or inches) in which a column holds lengths, or "" if there is none.

    The unit that it is read in, or that its heading names, stands if the lengths are plausible so.
    """
    if (median := column.values.median) is None:
        return ""
    stated = (
        column.target if column.target in LENGTHS else _first_named(column, patterns.LENGTH_UNITS)
    )
    stated, (low, high) = stated or "length_mm", table.sites.protocol.plausible.length_mm
    usual = next((unit for unit, (a, b) in USUAL_LENGTHS.items() if a <= median <= b), "")
    # A small salmon in centimetres is a large one in inches.
    if low <= median * MILLIMETRES[stated] <= high or (
        usual and "length_mm" not in (usual, stated)
    ):
        return stated
    return usual if usual == "length_mm" or column.values.filled >= MIN_EVIDENCE else ""


def _first_named(column: FileColumn, words: dict[str, str]) -> str | None:
    return next((name for name in words if column.heading_matches(words[name])), None)


def _map_tag(table: TableColumns) -> None:
    named = [
        c
        for c in table.unmapped()
        if c.heading_matches(patterns.TAG)
        and not c.heading_matches(patterns.NOT_TAG)
        and c.values.tags
    ]
    if not named or not table.free_targets("tag_number"):
        return
    if twin := next((c for c in named[1:] if c.is_twin_of(named[0])), None):
        table.assign(twin, "alternate_tag")
        named.remove(twin)
    foreign = r"other|old|prev|prior|radio|acoustic|second"
    ours = [column for column in named if not column.heading_matches(foreign)]
    if len(named) > 1 or not ours:
        ours = [column for column in named if match_other_event_tags(table, column.values)] or ours
    if ours:
        table.assign(max(ours, key=lambda column: column.values.filled), "tag_number")


def is_scale_position(table: TableColumns, column: FileColumn) -> bool:
    """Return whether a column of fish numbers is really the position on a scale card.

    Some crews number their fish from 1 again on each card.
    """
    values, card = column.values, table.column_read_as("scale_card")
    repeats = MIN_EVIDENCE <= len(values.counts) * 2 <= values.filled and values.between(1, 10)
    if not (card and repeats and table.free_targets("scale_column")):
        return False
    return len(set(zip(card.values.cells, values.cells, strict=True))) > len(values.counts)
