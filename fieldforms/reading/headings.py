"""Look up the column that a whole heading names, by its known spellings."""

import re
import unicodedata
from functools import lru_cache

from fieldforms.columns.parts import IMPORT_ONLY_COLUMNS
from fieldforms.models import FISH, SeasonForm

# The column that a part is read into.
COLUMN_OF_PART = {"length_cm": "length_mm", "length_in": "length_mm", "age_or_error": "age"}
COLUMN_OF_PART |= {"freshwater_age": "age", "ocean_age": "age", "adipose_present": "adipose_clip"}
COLUMN_OF_PART |= {"without_mark": "marked"}

# No heading means one of these by itself.
ONLY_IF_CHOSEN = ("length_in", "second_tag", "tag_prefix", "alternate_tag")

# A column's name, label and heading are always understood. These are other spellings.
SPELLINGS = {
    "date": "day, sample date, capture date, date caught, survey date, date sampled, tag date",
    "site": "location, tributary, trib, stream, creek, setnet site, capture site, station, "
    "site name, sample location, gear or tributary",
    "gear": "gear type, method, capture method, gear code",
    "crew": "samplers, sampler, initials",
    "time": "capture time, time caught",
    "wheel": "fw site, fw, fish wheel, wheel number",
    "fish_number": "fish, fish id, specimen, specimen number, number",
    "adipose_clip": "adipose, ad, adipose fin clip, ad clipped",
    "wand_head": "cwt head, cwt, wand, wand result",
    "wand_back": "cwt back",
    "sex": "gender",
    "length_mm": "len, lgth",
    "length_cm": "length cm",
    "size_class": "size, size group, length group, length class",
    "scale_card": "card number, scale card number, gum card",
    "scale_column": "scale, scale number, scale column number, column number, position, "
    "scale position",
    "colour": "color, condition, coloration",
    "tag_number": "tag, tag id, spaghetti tag, spaghetti tag number, spag tag",
    "upper_punch": "upper present, upper left operc punch, upper operculum punch, upper punch, "
    "upper there, ulop, uop, operculum punch",
    "axillary_clip": "lap, laa, axillary, left axillary",
    "lower_punch": "llop, lower operculum punch, lower left operc punch",
    "lower_punch_given": "lower given",
    "lower_punch_present": "lower present, lower there",
    "marked": "mark, marks, recapture, recap, recaptured",
    "caught_before": "recapture, recap, recaptured",
    "fate": "disposition",
    "river_km": "km, rkm, capture site km, site km",
    "area": "kels area, kelsall area, section",
    "cinch_strap": "cinch strap number, cinch, strap, strap number, head number, "
    "cwt cinch strap number",
    "age": "european age, age european, scale age",
    "freshwater_age": "fw age, freshwater, fresh age, age fw, age freshwater, fwa",
    "ocean_age": "sw age, saltwater age, salt age, marine age, age sw, age ocean, ocean, "
    "saltwater, sw, swa",
    "age_or_error": "aec",
    "age_error": "age error, error code, error",
    "comment": "comments, notes, note, remarks",
    "event": "sampling event, event number",
    "recovery_date": "date recovered, recapture date, recap date",
    "recovery_site": "recovery location, recapture site, recap site, recapture location",
    "start_time": "time start, time in, set time",
    "stop_time": "time stop, end time, end, time out, pull time",
    "end_time": "stop time, stop, end",
    "net_hours": "net hours fished, hours, hours fished, effort",
    "large_chinook": "large, chinook large, large kings",
    "medium_chinook": "medium, chinook medium, medium kings",
    "small_chinook": "small, chinook small, small kings",
    "drift_number": "drift",
    "chinook": "chinook caught, kings, catch",
    "head_number": "head, cinch strap, cinch strap number, strap, strap number",
    "tag_code": "cwt code, code, cwt",
    "result": "tag status, status",
    "brood_year": "brood, by, year brood",
    "stock": "origin, release site",
    "fish": "harvest, count, number",
    "live": "live count, live large",
    "dead": "dead count, dead large, carcasses",
}
ABBREVIATIONS = {"no": "number", "num": "number", "nr": "number", "nbr": "number", "col": "column"}
ABBREVIATIONS |= {"hrs": "hours", "mm": "", "in": "", "temp": "temperature"}
# Columns that a spreadsheet works out from the others.
DERIVED = re.compile(r"cum.*|(running)?total|percent|pct|revision|stat(istical)?we?e?k|week|")


@lru_cache(maxsize=4096)
def heading_key(heading: str) -> str:
    """Normalize a heading's case, spacing, punctuation, accents and usual abbreviations.

    >>> heading_key("Tag #") == heading_key(" tag_no") == heading_key("TagNumber")
    True
    """
    plain = unicodedata.normalize("NFKD", heading[:100].casefold().replace("#", " number "))
    plain = re.sub(r"\(in\.?\)|[ _]in\.?$", " inches", re.sub("[\u0300-\u036f]", "", plain))
    return "".join(ABBREVIATIONS.get(word, word) for word in re.findall(r"[^\W_]+", plain))


def heading_words(heading: str) -> str:
    """Split a heading into lower-case words, joined by spaces.

    >>> heading_words("ageFresh"), heading_words("FLmm"), heading_words("RECOVERED_TAG#")
    ('age fresh', 'fl mm', 'recovered tag number')
    """
    plain = unicodedata.normalize("NFKD", heading[:100].replace("#", " number "))
    plain = re.sub(r"(?<=[A-Z]{2})([cm]m)\b", r" \1", re.sub("[\u0300-\u036f]", "", plain))
    return " ".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", plain)).lower()


def heading_stem(heading: str) -> str:
    """Return a heading's words without a database's suffix, such as "code" or "id"."""
    return re.sub(r"( (code|cd|id|name|value|desc|description))+$", "", heading_words(heading))


@lru_cache(maxsize=256)
def targets(form: SeasonForm) -> dict[str, str]:
    """Return the label of each target that a column can be read as for this form."""
    parts = ["id", "voided"]
    if "length_mm" in form.columns:
        parts += ["length_cm"]
    if "age" in form.columns:
        parts += ["freshwater_age", "ocean_age", "age_or_error"]
    if form.table in FISH:
        parts += ["length_in", "date_year", "date_month", "date_day", "fish_count"]
        parts += ["adipose_present", "tag_prefix", "alternate_tag", "second_tag", "event"]
    if form.table == "spawning_ground":
        parts += ["without_mark", "checked_for_marks"]
    if form.table == "captures":
        parts += ["given_mark", "caught_before", "died_at_marking"]
        parts += ["recovery_date", "recovery_site"]
    return {name: c.label for name, c in form.columns.items()} | {
        p: IMPORT_ONLY_COLUMNS[p] for p in parts
    }


@lru_cache(maxsize=256)
def _vocabulary(form: SeasonForm) -> dict[str, str]:
    """Return the target of each heading key that is known for this form."""
    # Later entries win: a name over a label, and a label over another spelling.
    words = [(w, name) for name in targets(form) for w in SPELLINGS.get(name, "").split(", ")]
    for field, name in form.renamed.items():
        spellings = SPELLINGS.get(field, "").split(", ")
        words += [(word, name) for word in spellings if not re.search("chinook|kings", word)]
    for measure in _length_words(form) if "length_mm" in form.columns else ():
        # Alone, "total" or "fork" could be anything.
        alone = [] if measure.islower() and " " not in measure else [measure]
        for word in (*alone, f"length {measure}", f"{measure} length"):
            words += [(word, "length_mm"), (f"{word} cm", "length_cm")]
    words += [(c.heading, name) for name, c in form.columns.items()]
    words += [(c.label, name) for name, c in form.columns.items()]
    words += [(name, name) for name in targets(form) if name not in ONLY_IF_CHOSEN]
    return {key: name for word, name in words if (key := heading_key(word))}


def _length_words(form: SeasonForm) -> tuple[str, ...]:
    """Return the words for the kind of length that the project measures.

    Any other word names another measure.
    """
    length = form.settings.length
    return length.name, length.span, *length.headings


def match_heading(heading: str, form: SeasonForm) -> str | None:
    """Return the target that a heading names, trying all of it and then its first part."""
    if heading in form.columns:
        return heading
    known = _vocabulary(form)
    if "age" in form.columns and re.match(r"age\s*([(/]|or\b).*error", heading, re.IGNORECASE):
        return "age_or_error"  # without its punctuation it would read as "age error"
    if name := known.get(heading_key(heading)):
        return name
    if re.fullmatch(r"\w*[a-z][A-Z]\w*", heading) and (
        name := known.get(heading_key(heading_words(heading)))
    ):
        return name
    first, *rest = re.split(r"\s*[(\[/]|\s+or\s+", heading, maxsplit=1, flags=re.IGNORECASE)
    name = known.get(heading_key(first)) if rest else None
    if name == "length_mm" and heading_key(rest[0]) not in map(heading_key, _length_words(form)):
        return None
    return name


def is_derived(heading: str) -> bool:
    """Return whether a heading names a column that is calculated from others, such as a total."""
    return bool(heading and DERIVED.fullmatch(heading_key(heading)))
