"""Ask about each column of a sheet of fish that could change M, C or R if it were misread."""

from fieldforms.reading.cells.fish_values import DEATH, is_numbered, tells_of_a_death
from fieldforms.reading.columns import heading_patterns
from fieldforms.reading.columns.column_values import LENGTHS
from fieldforms.reading.columns.evidence import ADIPOSE, is_scale_position, recur
from fieldforms.reading.columns.file_columns import FileColumn, TableColumns
from fieldforms.reading.findings import IN_COMMENT

SAY_WHO_IS_MARKED = ("tag_number", "marked", "upper_punch", "axillary_clip", "fate", "given_mark")
EITHER_WAY = "may say that the fin is there, or that it is clipped"

Suspicion = tuple[str, str | None]  # what the column looks like, and what it likely is


def hold_headings_to_their_values(table: TableColumns) -> None:
    for column in table.open_to_doubt():
        if (
            column.target == "adipose_clip"
            and column.says(heading_patterns.WHOLE_FIN)
            and not column.says(heading_patterns.CUT)
        ):
            table.place(column, "adipose_present")
        elif column.target == "fish_number" and is_scale_position(table, column):
            table.place(column, "scale_column")
        elif doubt := _against_its_heading(table, column):
            table.ask_what(column, *doubt)


def ask_about_the_rest(table: TableColumns) -> None:
    for column in table.unplaced():
        for judge in _count, _tags, _length, _event, _adipose, _death, _mark:
            if doubt := judge(table, column):
                table.ask_what(column, *doubt)
                break


def _against_its_heading(table: TableColumns, column: FileColumn) -> Suspicion | None:
    values, target = column.values, column.target
    if target in LENGTHS and values.unit_of_length not in (None, target):
        if "length_mm" in (target, values.unit_of_length):
            return "is not in the unit that its heading implies", values.unit_of_length
    elif target == "size_class" and values.unit_of_length and not table.read_as(*LENGTHS):
        return "holds numbers, and not classes", values.unit_of_length
    elif target == "tag_number" and values.say_yes_or_no and sum(values.yes) > 1:
        return "says yes or no, and gives no tags", table.free("marked", "given_mark")
    elif target == "marked" and values.name_the_adipose:
        return _adipose(table, column)
    elif target == "colour":
        return _death(table, column)
    elif target == "marked" and len(values.tags) > 1:
        return "holds numbers, and not yes or no", table.free("tag_number", "fish_count")
    elif target == "fish_number" and (values.are_mostly_one or _is_number_of_fish(column)):
        return "looks like a count of fish", "fish_count"
    elif target == "fish_number" and table.free("tag_number") and not values.number_the_rows:
        if recur(table, values):
            return "has the other event's tags in it", "tag_number"
    elif target == "event" and len(values.counts) > 4 and values.match(r".*\d.*"):
        return "has more values than the two events", IN_COMMENT
    elif target == "adipose_clip" and not column.says(heading_patterns.CUT) and _mostly_yes(column):
        return EITHER_WAY, "adipose_present"
    return None


def _is_number_of_fish(column: FileColumn) -> bool:
    """Alone, "Number" may be a fish's own or how many there were."""
    values = column.values
    bare = column.says(r"^(number|no|num|fish)$")
    return bare and values.are_counts and values.counts["1"] >= max(2, values.filled / 2)


def _count(table: TableColumns, column: FileColumn) -> Suspicion | None:
    values, tags = column.values, table.read_as("tag_number")
    if column.says(
        f"{heading_patterns.NO_COUNT}|{heading_patterns.SAMPLED_BEFORE}"
    ) or not table.free("fish_count"):
        return None
    if column.says(heading_patterns.COUNT):
        likely = values.are_counts and not (values.say_yes_or_no and column.says("mark"))
    else:
        # A tag is on one fish, so a row that has one cannot stand for more.
        tagged = zip(tags.values.yes, values.cells, strict=True) if tags else ()
        likely = (
            values.are_mostly_one
            and not column.says(heading_patterns.OTHER_THINGS)
            and all(cell in ("", "1") for has_tag, cell in tagged if has_tag)
        )
        if likely and values.are_grades and _each_is_measured(table, column):
            return "may be a grade, or a count of fish (fish_count)", None
    return ("looks like a count of fish", "fish_count") if likely else None


def _each_is_measured(table: TableColumns, column: FileColumn) -> bool:
    """Whether the rows that would stand for several fish have one fish's length."""
    if not (lengths := table.read_as(*LENGTHS)):
        return False
    pairs = zip(column.values.cells, lengths.values.cells, strict=True)
    return all(length[:1].isdigit() for cell, length in pairs if cell not in ("", "1"))


def _length(table: TableColumns, column: FileColumn) -> Suspicion | None:
    values = column.values
    if table.read_as(*LENGTHS, "size_class") or column.says(
        f"{heading_patterns.OTHER_THINGS}|{heading_patterns.NO_LENGTH}"
    ):
        return None
    if values.unit_of_length and not values.run_in_order and len(values.counts) > 4:
        return "may hold the lengths", values.unit_of_length
    return None


def _event(table: TableColumns, column: FileColumn) -> Suspicion | None:
    two = len(column.values.counts) == 2 and table.free("event")
    return ("may tell the two events apart", "event") if two and column.says("occasion") else None


def _tags(table: TableColumns, column: FileColumn) -> Suspicion | None:
    values, tags = column.values, table.read_as("tag_number")
    named = column.says(heading_patterns.TAG) and not column.says(heading_patterns.NO_TAG)
    if not named and (
        column.says(heading_patterns.OTHER_THINGS) or (tags and values.number_the_rows)
    ):
        return None
    if not values.tags:
        # Its heading is reason enough, when nothing else says which fish are marked.
        figures = (
            named and not table.read_as(*SAY_WHO_IS_MARKED) and values.match(r".*\d.*\d.*", 0.5)
        )
        return ("is headed as tags", "tag_number") if figures else None
    if tags is None:
        unmarked = not table.read_as(*SAY_WHO_IS_MARKED) and not values.number_the_rows
        likely = named or recur(table, values) or (unmarked and len(values.tags) > 1)
        return ("looks like tags", "tag_number") if likely else None
    if recur(table, values) and not recur(table, tags.values) and tags.target != tags.heading:
        return f'has the other event\'s tags, which "{tags.heading}" has not', "tag_number"
    alone = any(own and not other for own, other in zip(values.yes, tags.values.yes, strict=True))
    # A second tag is on the fish that have the first, and a carcass tag is on them all.
    both = sum(own and other for own, other in zip(values.yes, tags.values.yes, strict=True))
    paired = both * 2 > sum(values.yes)
    second = table.free("second_tag") if paired or recur(table, values) else None
    likely_target = second if tags.values.tags else "tag_number"
    if alone and (named or (table.form.stage == 2 and recur(table, values))):
        return f'has tags for fish that have none under "{tags.heading}"', likely_target
    return None


def _mostly_yes(column: FileColumn) -> bool:
    return column.values.say_yes_or_no and sum(column.values.yes) > max(2, column.values.filled / 2)


def _adipose(table: TableColumns, column: FileColumn) -> Suspicion | None:
    if column.values.name_the_adipose and not table.read_as(*ADIPOSE):
        return "looks like adipose clips", "adipose_clip"
    if (
        column.says(heading_patterns.FIN)
        and column.values.say_yes_or_no
        and not table.read_as(*ADIPOSE)
    ):
        return EITHER_WAY, "adipose_present" if _mostly_yes(column) else "adipose_clip"
    return None


def _death(table: TableColumns, column: FileColumn) -> Suspicion | None:
    values = column.values
    if table.form.stage != 1 or not values.are_codes or column.says("comment|note"):
        return None
    if column.says(DEATH) and values.say_yes_or_no and any(values.yes):
        return "tells which fish died, and so are not marked", table.free("died_at_marking")
    if table.free("fate") and values.share(tells_of_a_death):
        return "tells which fish died, and so are not marked", "fate"
    return None


def _mark(table: TableColumns, column: FileColumn) -> Suspicion | None:
    values, marking = column.values, table.form.stage == 1
    if column.says(heading_patterns.NO_MARK) or not values.are_codes or not any(values.yes):
        return None
    if values.name_marks and not column.says(heading_patterns.RECAPTURE):
        return "tells which fish are marked", table.free("fate", "marked", "event")
    if column.says(r"date|site|loc|time|colou?r|\bby\b|tagger|species|comment|note"):
        return None
    if column.says("type"):
        return _flag_in_any_words(table, column)
    if (
        not marking
        and column.says(heading_patterns.SAMPLED_BEFORE)
        and not _goes_with_the_marks(table, column)
    ):
        return "tells which fish were sampled before", table.free("lower_punch_present")
    if column.says(r"check|exam|scann|inspect") and values.say_yes_or_no:
        of_marks = column.says(rf"mark|{heading_patterns.TAG}|^\w+$") and table.free(
            "checked_for_marks"
        )
        unseen = of_marks and not all(values.yes)
        return (
            ("says that some were not checked for marks", "checked_for_marks") if unseen else None
        )
    if column.says(heading_patterns.RECAPTURE):
        return "looks like a recapture flag", table.free("caught_before", "marked")
    if column.says(heading_patterns.SECOND_MARK):
        likely = table.free("upper_punch", "axillary_clip")
        return "looks like a second mark, which would make a fish a marked one", likely
    if column.says(r"\bun(mark|tagg)") and values.say_yes_or_no:
        return "tells which fish are unmarked", table.free("without_mark")
    if column.says(r"mark|\btag") and not column.says(heading_patterns.ABOUT_A_TAG):
        return "tells which fish are marked", table.free("given_mark", "marked", "upper_punch")
    if not marking and values.say_yes_or_no and _goes_with_the_marks(table, column):
        return "looks like a recapture flag", table.free("marked", "upper_punch")
    return _flag_in_any_words(table, column)


def _flag_in_any_words(table: TableColumns, column: FileColumn) -> Suspicion | None:
    """The tagged fish all have one code, and a few others have it too: too few for chance."""
    tags, values = table.read_as("tag_number"), column.values
    if table.form.stage != 2 or not tags or len(values.counts) > 3 or values.are_places:
        return None
    pairs = list(zip(tags.values.cells, map(str.casefold, values.cells), strict=True))
    numbered = {text for text in tags.values.counts if is_numbered(text)}
    tagged = [cell for tag, cell in pairs if tag in numbered]
    if len(set(tagged)) != 1 or not tagged[0] or table.read_as("marked"):
        return None
    share = sum(cell == tagged[0] for _, cell in pairs) / len(pairs)
    lost = sum(cell == tagged[0] for tag, cell in pairs if tag not in numbered)
    likely = 0 < lost < len(tagged) and share ** len(tagged) < 0.01
    return ("looks like a recapture flag", "marked") if likely else None


def _goes_with_the_marks(table: TableColumns, column: FileColumn) -> bool:
    """Yes for the tagged fish and for a few more; or the only sign of a mark that there is."""
    tags = table.read_as("tag_number")
    if tags is None:
        return not table.read_as(*SAY_WHO_IS_MARKED) and not column.says(
            f"{heading_patterns.OTHER_THINGS}|spawn|lice"
        )
    pairs = list(zip(tags.values.yes, column.values.yes, strict=True))
    tagged = [yes for has_tag, yes in pairs if has_tag]
    others = [yes for has_tag, yes in pairs if not has_tag]
    return len(tagged) > 1 and all(tagged) and 0 < sum(others) <= len(others) / 2
