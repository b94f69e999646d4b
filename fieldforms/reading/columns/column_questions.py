"""Ask about each column of a sheet of fish that could change M, C or R if it were misread.

Each `_suspect_` function returns a `Suspicion` if a column may be of its kind, or else None.
"""

from fieldforms.reading.cells.fish_values import DEATH, is_serial_number, mentions_death
from fieldforms.reading.columns import heading_patterns
from fieldforms.reading.columns.column_values import LENGTHS
from fieldforms.reading.columns.evidence import ADIPOSE, is_scale_position, match_other_event_tags
from fieldforms.reading.columns.file_columns import FileColumn, TableColumns
from fieldforms.reading.findings import IN_COMMENT

MARK_TARGETS = ("tag_number", "marked", "upper_punch", "axillary_clip", "fate", "given_mark")
EITHER_WAY = "may say that the fin is there, or that it is clipped"

Suspicion = tuple[str, str | None]  # what the column looks like, in words, and its likely target


def check_mapped_columns(table: TableColumns) -> None:
    """Correct or ask about each column whose values contradict its heading."""
    for column in table.unsettled():
        if (
            column.target == "adipose_clip"
            and column.heading_matches(heading_patterns.WHOLE_FIN)
            and not column.heading_matches(heading_patterns.CUT)
        ):
            table.assign(column, "adipose_present")
        elif column.target == "fish_number" and is_scale_position(table, column):
            table.assign(column, "scale_column")
        elif suspicion := _check_against_heading(table, column):
            table.ask_with_examples(column, *suspicion)


def check_unmapped_columns(table: TableColumns) -> None:
    """Ask about each column with no target that looks as if it could change a count."""
    for column in table.unmapped():
        for check in (
            _suspect_count,
            _suspect_tags,
            _suspect_length,
            _suspect_event,
            _suspect_adipose,
            _suspect_death,
            _suspect_mark,
        ):
            if suspicion := check(table, column):
                table.ask_with_examples(column, *suspicion)
                break


def _check_against_heading(table: TableColumns, column: FileColumn) -> Suspicion | None:
    values, target = column.values, column.target
    if target in LENGTHS and values.length_target not in (None, target):
        if "length_mm" in (target, values.length_target):
            return "is not in the unit that its heading implies", values.length_target
    elif target == "size_class" and values.length_target and not table.column_read_as(*LENGTHS):
        return "holds numbers, and not classes", values.length_target
    elif target == "tag_number" and values.are_yes_or_no and sum(values.yes) > 1:
        return "says yes or no, and gives no tags", table.free_target("marked", "given_mark")
    elif target == "marked" and values.are_adipose_codes:
        return _suspect_adipose(table, column)
    elif target == "colour":
        return _suspect_death(table, column)
    elif target == "marked" and len(values.tags) > 1:
        return "holds numbers, and not yes or no", table.free_target("tag_number", "fish_count")
    elif target == "fish_number" and (values.are_mostly_one or _is_number_of_fish(column)):
        return "looks like a count of fish", "fish_count"
    elif target == "fish_number" and table.free_target("tag_number") and not values.are_row_numbers:
        if match_other_event_tags(table, values):
            return "has the other event's tags in it", "tag_number"
    elif target == "event" and len(values.counts) > 4 and values.match(r".*\d.*"):
        return "has more values than the two events", IN_COMMENT
    elif (
        target == "adipose_clip"
        and not column.heading_matches(heading_patterns.CUT)
        and _mostly_yes(column)
    ):
        return EITHER_WAY, "adipose_present"
    return None


def _is_number_of_fish(column: FileColumn) -> bool:
    """Return whether a bare "Number" column holds counts of fish, not their serial numbers."""
    values = column.values
    bare = column.heading_matches(r"^(number|no|num|fish)$")
    return bare and values.are_counts and values.counts["1"] >= max(2, values.filled / 2)


def _suspect_count(table: TableColumns, column: FileColumn) -> Suspicion | None:
    values, tags = column.values, table.column_read_as("tag_number")
    ruled_out = column.heading_matches(heading_patterns.NOT_COUNT, heading_patterns.SAMPLED_BEFORE)
    if ruled_out or not table.free_target("fish_count"):
        return None
    if column.heading_matches(heading_patterns.COUNT):
        likely = values.are_counts and not (values.are_yes_or_no and column.heading_matches("mark"))
    else:
        # A tag is on one fish, so a row that has one cannot stand for more.
        tagged = zip(tags.values.yes, values.cells, strict=True) if tags else ()
        likely = (
            values.are_mostly_one
            and not column.heading_matches(heading_patterns.OTHER_THINGS)
            and all(cell in ("", "1") for has_tag, cell in tagged if has_tag)
        )
        if likely and values.are_grades and _each_is_measured(table, column):
            return "may be a grade, or a count of fish (fish_count)", None
    return ("looks like a count of fish", "fish_count") if likely else None


def _each_is_measured(table: TableColumns, column: FileColumn) -> bool:
    """Return whether every row that would stand for several fish has a single fish's length."""
    if not (lengths := table.column_read_as(*LENGTHS)):
        return False
    pairs = zip(column.values.cells, lengths.values.cells, strict=True)
    return all(length[:1].isdigit() for cell, length in pairs if cell not in ("", "1"))


def _suspect_length(table: TableColumns, column: FileColumn) -> Suspicion | None:
    values = column.values
    ruled_out = column.heading_matches(heading_patterns.OTHER_THINGS, heading_patterns.NOT_LENGTH)
    if ruled_out or table.column_read_as(*LENGTHS, "size_class"):
        return None
    if values.length_target and not values.are_consecutive and len(values.counts) > 4:
        return "may hold the lengths", values.length_target
    return None


def _suspect_event(table: TableColumns, column: FileColumn) -> Suspicion | None:
    two = len(column.values.counts) == 2 and table.free_target("event")
    return (
        ("may tell the two events apart", "event")
        if two and column.heading_matches("occasion")
        else None
    )


def _suspect_tags(table: TableColumns, column: FileColumn) -> Suspicion | None:
    values, tags = column.values, table.column_read_as("tag_number")
    named = column.heading_matches(heading_patterns.TAG) and not column.heading_matches(
        heading_patterns.NOT_TAG
    )
    if not named and (
        column.heading_matches(heading_patterns.OTHER_THINGS) or (tags and values.are_row_numbers)
    ):
        return None
    if not values.tags:
        # Its heading is reason enough, when nothing else says which fish are marked.
        figures = (
            named and not table.column_read_as(*MARK_TARGETS) and values.match(r".*\d.*\d.*", 0.5)
        )
        return ("is headed as tags", "tag_number") if figures else None
    if tags is None:
        unmarked = not table.column_read_as(*MARK_TARGETS) and not values.are_row_numbers
        likely = (
            named or match_other_event_tags(table, values) or (unmarked and len(values.tags) > 1)
        )
        return ("looks like tags", "tag_number") if likely else None
    if (
        match_other_event_tags(table, values)
        and not match_other_event_tags(table, tags.values)
        and tags.target != tags.heading
    ):
        return f'has the other event\'s tags, which "{tags.heading}" has not', "tag_number"
    alone = any(own and not other for own, other in zip(values.yes, tags.values.yes, strict=True))
    # A second tag is on the fish that have the first, and a carcass tag is on them all.
    both = sum(own and other for own, other in zip(values.yes, tags.values.yes, strict=True))
    paired = both * 2 > sum(values.yes)
    second = (
        table.free_target("second_tag") if paired or match_other_event_tags(table, values) else None
    )
    likely_target = second if tags.values.tags else "tag_number"
    if alone and (named or (table.form.stage == 2 and match_other_event_tags(table, values))):
        return f'has tags for fish that have none under "{tags.heading}"', likely_target
    return None


def _mostly_yes(column: FileColumn) -> bool:
    return column.values.are_yes_or_no and sum(column.values.yes) > max(2, column.values.filled / 2)


def _suspect_adipose(table: TableColumns, column: FileColumn) -> Suspicion | None:
    if column.values.are_adipose_codes and not table.column_read_as(*ADIPOSE):
        return "looks like adipose clips", "adipose_clip"
    if (
        column.heading_matches(heading_patterns.FIN)
        and column.values.are_yes_or_no
        and not table.column_read_as(*ADIPOSE)
    ):
        return EITHER_WAY, "adipose_present" if _mostly_yes(column) else "adipose_clip"
    return None


def _suspect_death(table: TableColumns, column: FileColumn) -> Suspicion | None:
    values = column.values
    if table.form.stage != 1 or not values.are_codes or column.heading_matches("comment|note"):
        return None
    if column.heading_matches(DEATH) and values.are_yes_or_no and any(values.yes):
        return "tells which fish died, and so are not marked", table.free_target("died_at_marking")
    if table.free_target("fate") and values.share(mentions_death):
        return "tells which fish died, and so are not marked", "fate"
    return None


def _suspect_mark(table: TableColumns, column: FileColumn) -> Suspicion | None:
    values, marking = column.values, table.form.stage == 1
    if (
        column.heading_matches(heading_patterns.NOT_MARK)
        or not values.are_codes
        or not any(values.yes)
    ):
        return None
    if values.are_mark_words and not column.heading_matches(heading_patterns.RECAPTURE):
        return "tells which fish are marked", table.free_target("fate", "marked", "event")
    if column.heading_matches(r"date|site|loc|time|colou?r|\bby\b|tagger|species|comment|note"):
        return None
    if column.heading_matches("type"):
        return _suspect_coded_recapture(table, column)
    if (
        not marking
        and column.heading_matches(heading_patterns.SAMPLED_BEFORE)
        and not _correlates_with_tags(table, column)
    ):
        return "tells which fish were sampled before", table.free_target("lower_punch_present")
    if column.heading_matches(r"check|exam|scann|inspect") and values.are_yes_or_no:
        of_marks = column.heading_matches(
            rf"mark|{heading_patterns.TAG}|^\w+$"
        ) and table.free_target("checked_for_marks")
        unseen = of_marks and not all(values.yes)
        return (
            ("says that some were not checked for marks", "checked_for_marks") if unseen else None
        )
    if column.heading_matches(heading_patterns.RECAPTURE):
        return "looks like a recapture flag", table.free_target("caught_before", "marked")
    if column.heading_matches(heading_patterns.SECOND_MARK):
        likely = table.free_target("upper_punch", "axillary_clip")
        return "looks like a second mark, which would make a fish a marked one", likely
    if column.heading_matches(r"\bun(mark|tagg)") and values.are_yes_or_no:
        return "tells which fish are unmarked", table.free_target("without_mark")
    if column.heading_matches(r"mark|\btag") and not column.heading_matches(
        heading_patterns.ABOUT_A_TAG
    ):
        return "tells which fish are marked", table.free_target(
            "given_mark", "marked", "upper_punch"
        )
    if not marking and values.are_yes_or_no and _correlates_with_tags(table, column):
        return "looks like a recapture flag", table.free_target("marked", "upper_punch")
    return _suspect_coded_recapture(table, column)


def _suspect_coded_recapture(table: TableColumns, column: FileColumn) -> Suspicion | None:
    """Suspect a recapture flag in unknown codes, from how they line up with the tags.

    The tagged fish all have one code, and a few others have it too: too few for chance.
    """
    tags, values = table.column_read_as("tag_number"), column.values
    if table.form.stage != 2 or not tags or len(values.counts) > 3 or values.are_places:
        return None
    pairs = list(zip(tags.values.cells, map(str.casefold, values.cells), strict=True))
    numbered = {text for text in tags.values.counts if is_serial_number(text)}
    tagged = [cell for tag, cell in pairs if tag in numbered]
    if len(set(tagged)) != 1 or not tagged[0] or table.column_read_as("marked"):
        return None
    share = sum(cell == tagged[0] for _, cell in pairs) / len(pairs)
    lost = sum(cell == tagged[0] for tag, cell in pairs if tag not in numbered)
    likely = 0 < lost < len(tagged) and share ** len(tagged) < 0.01
    return ("looks like a recapture flag", "marked") if likely else None


def _correlates_with_tags(table: TableColumns, column: FileColumn) -> bool:
    """Return whether a yes/no column says yes for every tagged fish and for a few more.

    With no column of tags, return whether it could be the sheet's only sign of a mark.
    """
    tags = table.column_read_as("tag_number")
    if tags is None:
        return not table.column_read_as(*MARK_TARGETS) and not column.heading_matches(
            f"{heading_patterns.OTHER_THINGS}|spawn|lice"
        )
    pairs = list(zip(tags.values.yes, column.values.yes, strict=True))
    tagged = [yes for has_tag, yes in pairs if has_tag]
    others = [yes for has_tag, yes in pairs if not has_tag]
    return len(tagged) > 1 and all(tagged) and 0 < sum(others) <= len(others) / 2
