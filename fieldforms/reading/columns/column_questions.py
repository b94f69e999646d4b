"""Ask about each column of a sheet of fish that could change M, C or R if it were misread.

Each `_suspect_` function returns a `Suspicion` if a column may be of its kind, or else None. It
never chooses: a person says what the column is.
"""

from fieldforms.columns import tag_key
from fieldforms.columns.base import quoted
from fieldforms.columns.names import COLOURS
from fieldforms.reading.cells.fish_values import is_serial_number
from fieldforms.reading.columns import evidence
from fieldforms.reading.columns import heading_patterns as patterns
from fieldforms.reading.columns.column_values import LENGTHS, MIN_EVIDENCE
from fieldforms.reading.columns.evidence import ADIPOSE, length_unit, match_other_event_tags
from fieldforms.reading.columns.file_columns import FileColumn, TableColumns

MARK_TARGETS = ("tag_number", "marked", "upper_punch", "axillary_clip", "fate", "given_mark")
EITHER_WAY = "may say that the fin is there, or that it is clipped", *ADIPOSE
MARKED = "may tell which fish are marked", "given_mark", "marked", "upper_punch", "fate", "event"
RECAPTURED = "may tell which fish are recaptures", "caught_before", "marked", "upper_punch"
COUNTED = "may be a count of fish", "fish_count"
WHOLE_AGE = r"\d[.,_(-]?[\d₁-₄]\)?"

Suspicion = tuple[str, ...]  # what the column looks like, in words, and then its likely targets


def check_columns(table: TableColumns) -> None:
    """Ask about each column whose values go against its target, or could change a count unread."""
    for column in table.unsettled():
        whole_fin = column.heading_matches(patterns.WHOLE_FIN)
        if (
            column.target == "adipose_clip"
            and whole_fin
            and not column.heading_matches(patterns.CUT)
        ):
            table.assign(column, "adipose_present")
        elif column.target == "fish_number" and evidence.is_scale_position(table, column):
            table.assign(column, "scale_column")
        elif suspicion := _suspect_target(table, column):
            table.ask_with_examples(column, *suspicion)
    for column in table:
        if column.chosen and (suspicion := _suspect_target(table, column)):
            column.warning = f"The column {quoted(column.heading)} {suspicion[0]}."
            table.findings.warnings.append(column.warning)
    tags = table.column_read_as("tag_number")
    for column in [c for c in table.unsettled() if c.is_unread and c.values.filled]:
        checks = (_suspect_count, _suspect_tags, _suspect_other, _suspect_mark, _suspect_better)
        if suspicion := next(filter(None, (f(table, column, tags) for f in checks)), None):
            looks, *likely = suspicion
            table.ask_with_examples(column, looks, *likely)


def _suspect_target(table: TableColumns, column: FileColumn) -> Suspicion | None:
    """Return how a column's values go against the target that it has."""
    values, target = column.values, column.target
    if target in LENGTHS and length_unit(table, column) not in ("", target):
        return evidence.OTHER_UNIT, *LENGTHS
    if target == "size_class" and length_unit(table, column) and not table.column_read_as(*LENGTHS):
        return "holds numbers, and not classes", *LENGTHS
    if target == "tag_number" and values.are_yes_or_no and sum(values.yes) > 1:
        return "says yes or no, and gives no tags", "marked", "given_mark"
    if target == "site" and values.are_true_or_false:
        return "says yes or no, and names no site", "site"
    if target == "marked" and values.are_adipose_codes and not table.column_read_as(*ADIPOSE):
        return "looks like adipose clips", "adipose_clip", "marked"
    if target == "marked" and len(values.tags) > 1:
        return "holds numbers, and not yes or no", "tag_number", "fish_count"
    if target == "fish_number":
        ones = values.are_counts and values.counts["1"] >= max(2, values.filled / 2)
        if values.are_mostly_one or (ones and column.heading_matches(r"^(number|no|num|fish)$")):
            return *COUNTED, "fish_number"
        free = table.free_targets("tag_number") and not values.are_row_numbers
        if free and match_other_event_tags(table, values):
            return "has the other event's tags in it", "tag_number", "fish_number"
    if target == "event" and len(values.counts) > 4 and values.match(r".*\d.*"):
        return "has more values than the two events", "event"
    if target == "adipose_clip" and not column.heading_matches(patterns.CUT):
        mostly_yes = values.are_yes_or_no and sum(values.yes) > max(2, values.filled / 2)
        return EITHER_WAY if mostly_yes else None
    if target == "colour":
        return _suspect_tag_series(table, column, table.column_read_as("tag_number"))
    return None


def _suspect_count(
    table: TableColumns, column: FileColumn, tags: FileColumn | None
) -> Suspicion | None:
    values = column.values
    ruled_out = column.heading_matches(patterns.NOT_COUNT, patterns.SAMPLED_BEFORE)
    if ruled_out or not table.free_targets("fish_count"):
        return None
    if column.heading_matches(patterns.COUNT):
        flag = values.are_yes_or_no and column.heading_matches("mark")
        return COUNTED if values.are_counts and not flag else None
    # A tag is on one fish, so a row that has one cannot stand for more.
    tagged = zip(tags.values.yes, values.cells, strict=True) if tags else ()
    likely = values.are_mostly_one and not column.heading_matches(patterns.OTHER_THINGS)
    return COUNTED if likely and all(n in ("", "1") for has_tag, n in tagged if has_tag) else None


def _suspect_tags(
    table: TableColumns, column: FileColumn, tags: FileColumn | None
) -> Suspicion | None:
    values, unmarked = column.values, not table.column_read_as(*MARK_TARGETS)
    named = column.heading_matches(patterns.TAG) and not column.heading_matches(patterns.NOT_TAG)
    other = column.heading_matches(patterns.OTHER_THINGS) or evidence.is_headed_as_length(column)
    if series := _suspect_tag_series(table, column, tags):
        return series
    if not named and (other or (tags and values.are_row_numbers)):
        return None
    if not values.tags:
        # Its heading is reason enough, when nothing else says which fish are marked.
        figures = named and unmarked and values.match(r".*\d.*\d.*", 0.5)
        return ("is headed as tags", "tag_number") if figures else None
    recur = match_other_event_tags(table, values)
    if tags is None:
        serial = unmarked and not values.are_row_numbers and len(values.tags) > 1
        return ("looks like tags", "tag_number") if named or recur or serial else None
    if recur and not match_other_event_tags(table, tags.values):
        if tags.has_exact_name and not table.findings.attended:
            table.findings.warnings.append(f"{quoted(column.heading)} has the other event's tags.")
        else:
            return f'has the other event\'s tags, which "{tags.heading}" has not', "tag_number"
    alone = any(own and not other for own, other in zip(values.yes, tags.values.yes, strict=True))
    if alone and (named or (table.form.stage == 2 and recur)):
        looks = f'has tags for fish that have none under "{tags.heading}"'
        return looks, "alternate_tag", "second_tag", "tag_number"
    return None


def _suspect_tag_series(
    table: TableColumns, column: FileColumn, tags: FileColumn | None
) -> Suspicion | None:
    """Suspect a colour or prefix that is part of the tag, since numbers repeat without it."""
    values = column.values
    if not (tags and values.are_codes and not values.are_yes_or_no):
        return None
    named = column.heading_matches(patterns.TAG_SERIES)
    needed = 2 if named else MIN_EVIDENCE if values.match(COLOURS) else len(values.cells)
    cells = zip(values.cells, tags.values.cells, strict=True)
    pairs = {(a.casefold(), tag_key(tag)) for a, tag in cells if a and is_serial_number(tag)}
    repeats = len(pairs) - len({number for _, number in pairs})
    others = table.findings.tags_of_other_event(table.form.table)
    if repeats >= needed or any(a[0].isalpha() and tag_key(a + n) in others for a, n in pairs):
        return f'may be part of the tag, beside "{tags.heading}"', "tag_prefix"
    return None


def _suspect_other(
    table: TableColumns, column: FileColumn, tags: FileColumn | None
) -> Suspicion | None:
    """Suspect a column of lengths, of events or of adipose clips."""
    values = column.values
    ruled_out = column.heading_matches(patterns.OTHER_THINGS, patterns.NOT_LENGTH)
    sized = ruled_out or table.column_read_as(*LENGTHS, "size_class")
    varied = not sized and len(values.counts) > 4 and not values.are_consecutive
    if varied and any(a <= (values.median or 0) <= b for a, b in evidence.USUAL_LENGTHS.values()):
        return "may hold the lengths", *LENGTHS
    if (
        len(values.counts) == 2
        and table.free_targets("event")
        and column.heading_matches("occasion")
    ):
        return "may tell the two events apart", "event"
    if not table.column_read_as(*ADIPOSE):
        if values.are_adipose_codes:
            return "looks like adipose clips", "adipose_clip"
        if column.heading_matches(patterns.FIN) and values.are_yes_or_no:
            return EITHER_WAY
    return None


def _suspect_mark(
    table: TableColumns, column: FileColumn, tags: FileColumn | None
) -> Suspicion | None:
    values, headed, recovering = column.values, column.heading_matches, table.form.stage == 2
    if headed(patterns.NOT_MARK) or not values.are_codes or not any(values.yes):
        return None
    if values.are_mark_words and not headed(patterns.RECAPTURE):
        return MARKED
    if headed(r"date|site|loc|time|colou?r|\bby\b|tagger|species|comment|note|camera|photo"):
        return None
    if headed(r"\b(run|origin|stage|area|position)$"):
        return None
    follows_tags = recovering and _follows_the_tags(table, column, tags)
    if headed("type"):
        return RECAPTURED if follows_tags else None
    if recovering and headed(patterns.SAMPLED_BEFORE):
        return "tells which fish were sampled before", "lower_punch_present", "marked"
    if headed(r"check|exam|scann|inspect") and values.are_yes_or_no:
        of_marks = headed(rf"mark|{patterns.TAG}|^\w+$") and table.free_targets("checked_for_marks")
        unchecked = "says that some were not checked for marks", "checked_for_marks"
        return unchecked if of_marks and not all(values.yes) else None
    if headed(patterns.RECAPTURE):
        return RECAPTURED
    if headed(patterns.SECOND_MARK):
        looks = "may be a second mark, which would make a fish a marked one"
        return looks, "upper_punch", "axillary_clip", "adipose_clip"
    if headed(r"\bun(mark|tagg)") and values.are_yes_or_no:
        return "tells which fish are unmarked", "without_mark"
    if headed(r"mark|\btag") and not headed(patterns.ABOUT_A_TAG):
        return MARKED
    return RECAPTURED if follows_tags else None


def _follows_the_tags(table: TableColumns, column: FileColumn, tags: FileColumn | None) -> bool:
    """Return whether the tagged fish all have one code, which a few others have too.

    With no column of tags, return whether a yes or no could be the sheet's only sign of a mark.
    """
    values = column.values
    if tags is None:
        other = column.heading_matches(patterns.OTHER_THINGS, "spawn|lice|type|mort|dead")
        return values.are_yes_or_no and not (other or table.column_read_as(*MARK_TARGETS))
    if values.are_yes_or_no and not column.heading_matches("type"):
        tagged = [yes for tag, yes in zip(tags.values.yes, values.yes, strict=True) if tag]
        others, rest = sum(values.yes) - len(tagged), len(values.yes) - len(tagged)
        if len(tagged) > 1 and all(tagged) and 0 < others <= rest / 2:
            return True
    if len(values.counts) > 3 or values.are_places or table.column_read_as("marked"):
        return False
    cells, numbered = (
        [*map(str.casefold, values.cells)],
        set(filter(is_serial_number, tags.values.counts)),
    )
    codes = [cell for tag, cell in zip(tags.values.cells, cells, strict=True) if tag in numbered]
    alike = cells.count(codes[0]) if len(set(codes)) == 1 and codes[0] else 0
    # The others are too few for it to be chance.
    return len(codes) < alike < 2 * len(codes) and (alike / len(cells)) ** len(codes) < 0.01


def _suspect_better(
    table: TableColumns, column: FileColumn, tags: FileColumn | None
) -> Suspicion | None:
    """Suspect a column of being fuller than the one that is read as the age, length or sex.

    The other may still be the right one, so a command only warns, unless it holds few whole ages.
    """
    fits = {
        "age": column.values.are_ages
        or (column.heading_matches(r"\bage") and column.values.match(WHOLE_AGE)),
        "length_mm": evidence.is_headed_as_length(column) and column.values.are_lengths,
        "sex": column.values.are_sexes,
    }
    for target in (target for target in fits if fits[target]):
        read = table.column_read_as(target)
        if read and not read.chosen and column.values.filled > 2 * read.values.filled:
            looks = f'is much fuller than "{read.heading}", which is read in its place'
            partial = (
                target == "age" and read.values.filled and not read.values.match(WHOLE_AGE, 0.5)
            )
            if table.findings.attended or (partial and not read.has_exact_name):
                return looks, target
            table.findings.warnings.append(f"The column {quoted(column.heading)} {looks}.")
    return None
