"""Map the columns of a sheet of fish whose headings are not known spellings.

A word of the heading says what a column may be, and its values say whether it is. Where the values
are clear enough, they need no word. `column_questions` asks about what stays uncertain.
"""

from collections.abc import Callable
from dataclasses import dataclass

from fieldforms.reading.cells.values import SYNONYMS
from fieldforms.reading.columns import heading_patterns
from fieldforms.reading.columns.column_values import LENGTHS, MIN_EVIDENCE, MIN_SHARE, ColumnValues
from fieldforms.reading.columns.file_columns import FileColumn, TableColumns
from fieldforms.reading.columns.length_evidence import map_length
from fieldforms.reading.findings import NO_TARGET

ADIPOSE = ("adipose_clip", "adipose_present")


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
        rf"(?=.*({heading_patterns.FIN}))(?=.*({heading_patterns.WHOLE_FIN}))",
        lambda v: v.are_yes_or_no,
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
    Clue("event", r"event|phase|occasion", _are_events, r"\bid\b"),
    Clue("gear", r"gear", lambda v: v.are_names),
    Clue("scale_card", r"card|book", lambda v: v.match(r"[a-z]*-?\d+[a-z]?"), r"discard"),
    Clue("time", r"\btime", lambda v: v.match(r"\d\d?:\d\d.*"), r"start|end|stop|soak"),
)
SITE_CLUE = Clue(
    "site",
    r"site|locat|\bloc\b|stream|river|creek|trib|station|place|water ?(body|shed)|reach",
    lambda values: values.are_names,
    r"type|temp|cond|level|comment|clarity",
    rank_last=r"releas|reach|code|descr",
)


def map_by_heading_and_values(table: TableColumns, *, site_is_stated: bool) -> None:
    """Assign each column whose heading suggests a target that its values fit.

    `site_is_stated` means that a title gives the site, so no column is sought for it.
    """
    _map_date_parts(table)
    if table.free_target("date") and not table.column_read_as("date_day"):
        _map_date(table)
    for clue in CLUES:
        if not (clue.target in ADIPOSE and table.column_read_as(*ADIPOSE)):
            _apply_clue(table, clue)
    map_length(table)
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
    for wanted, what, fit in signs:
        found = (
            [] if table.column_read_as(*wanted) else [c for c in table.unmapped() if fit(c.values)]
        )
        target = wanted[0]
        if target in ("age", "length_mm"):
            found = [
                column
                for column in found
                if not column.heading_matches(heading_patterns.OTHER_THINGS)
            ]
        if target == "site":
            found = [
                column for column in found if not column.heading_matches("gear|method|comment|note")
            ]
        if len(found) == 1:
            table.assign(found[0], target)
        elif found:
            table.ask_with_examples(found[0], f"is one of several that may hold the {what}", target)
    if table.free_target("tag_number"):
        serials = [c for c in table.unmapped() if not c.values.are_row_numbers]
        found = [
            c
            for c in serials
            if not c.heading_matches(heading_patterns.OTHER_THINGS)
            and match_other_event_tags(table, c.values)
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
    if found and table.free_target(clue.target):
        table.assign(
            min(found, key=lambda column: column.heading_matches(clue.rank_last)), clue.target
        )


def _map_date(table: TableColumns) -> None:
    """Assign the date column, ranking last any date on which a form was sent or edited."""
    year = table.sites.protocol.year
    found = [
        c
        for c in table.unmapped()
        if c.values.are_dates(year, plainly=not c.heading_matches("date"))
    ]
    if any(column.heading_matches(heading_patterns.DATE) for column in found):
        table.assign(
            min(
                found,
                key=lambda c: (
                    c.heading_matches(heading_patterns.LATER_DATE),
                    not c.heading_matches(heading_patterns.DATE),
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
        if column and table.free_target(target):
            table.assign(column, target)


def _map_tag(table: TableColumns) -> None:
    named = [
        c
        for c in table.unmapped()
        if c.heading_matches(heading_patterns.TAG)
        and not c.heading_matches(heading_patterns.NOT_TAG)
        and c.values.tags
    ]
    if not named or not table.free_target("tag_number"):
        return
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
    if not (card and repeats and table.free_target("scale_column")):
        return False
    return len(set(zip(card.values.cells, values.cells, strict=True))) > len(values.counts)
