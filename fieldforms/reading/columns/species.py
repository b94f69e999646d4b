"""Recognise a column of species, and the species that each of its names or codes means."""

import re

from fieldforms.protocol import Protocol, fold
from fieldforms.reading.cells.values import fold_unicode
from fieldforms.reading.columns.column_values import MIN_SHARE
from fieldforms.reading.columns.file_columns import FileColumn
from fieldforms.species import SPECIES, species_by_name, species_of_project

SPECIES_HEADING = (
    r"species|espece|\bspp?(code|cd)?\b|\bsrr\b|\btax(on|a\b)|\btsn\b"
    r"|(common|scientific|latin) name"
)
NOT_SPECIES = (
    r"comment|note|stream|site|loc|project|colou?r|\bage|len|utm|zone"
    r"|crew|initials|\bby\b|(record|observ|sampl|tagg)er"
)
SHORT_NAMES = {
    "Chinook": "ck chk chn chin chnk ks 41 411",
    "sockeye": "sk rs so soc sok sck sock 42",
    "coho": "co ss coh 43",
    "pink": "pk pnk 44",
    "chum": "cm chm chu 45",
    "steelhead": "sh st sth sthd stl",
}
NAMES = {
    word: each.name
    for each in SPECIES
    for word in (fold(each.name), each.latin_name.split()[-1], each.code, *each.also_called)
} | {word: name for name, words in SHORT_NAMES.items() for word in words.split()}
# Words that may stand beside a name without changing its species.
QUALIFIERS = re.compile(
    r"salmon|trout|oncorhynchus|o|wild|natural|hatchery|origin|(un)?(clipped|marked|known)|adult"
    r"|jack|juvenile|smolt|spring|summer|fall|winter|late|early|run|large|medium|small|(fe)?male"
)
# PTAGIS gives the species, the run and the rearing a character each: 32W is wild summer steelhead.
PTAGIS_CODE = r"[0-9A-Z][0-5R][HWU]"
PTAGIS_SALMON = re.compile(r"([1-6])[1-5][HWU]", re.IGNORECASE)
PTAGIS_SPECIES = ("Chinook", "coho", "steelhead", "sockeye", "chum", "pink")
# These are fish under any heading, which pink, red and silver are not.
FISH_WORD = re.compile(
    r"\b(chinook|kings?|sockeye|coho|chum|steelhead|salmon|trout|oncorhynchus|\w*fish|shad|char"
    r"|dolly|sucker|grayling|pike\w*|lamprey|sculpin|burbot|bass|carp|sturgeon|cisco|perch)\b(?<!\bfish)",
    re.IGNORECASE,
)


def species_named(text: str) -> str | None:
    """Return the salmon that a whole name, abbreviation or agency code means, or None.

    >>> [species_named(text) for text in ("Wild kings", "PNK", "41W", "410 (Chinook)")]
    ['Chinook', 'pink', 'sockeye', 'Chinook']
    >>> [species_named(text) for text in ("Humpback whitefish", "SHAD", "King Creek")]
    [None, None, None]
    """
    if ptagis := PTAGIS_SALMON.fullmatch(text):
        return PTAGIS_SPECIES[int(ptagis[1]) - 1]
    words = re.findall(r"[a-z]+|\d+", fold_unicode(text).removesuffix(".0"))
    named = {
        NAMES.get(word) or NAMES.get(word.removesuffix("s"))
        for word in words
        if not QUALIFIERS.fullmatch(word.removesuffix("s"))
    }
    return named.pop() if len(named) == 1 else None


def is_species_column(column: FileColumn) -> bool:
    values = column.values
    if column.heading_matches(SPECIES_HEADING):
        return True
    if column.heading_matches(NOT_SPECIES) or len(values.counts) > max(3, values.filled / 2):
        return False
    if values.match(PTAGIS_CODE) and values.share(PTAGIS_SALMON.fullmatch):
        return True
    texts = [text for text, _ in values.counts.most_common()]
    if values.are_codes and len(texts) * 2 <= values.filled:
        meant = [species_named(t) if re.fullmatch(r"[A-Z]{2,4}|\d{3}", t) else None for t in texts]
        several = len(set(meant)) > 1 and None not in meant
        # Alone, two letters may be a crew's initials, three figures anything, and RED a colour.
        if several or (meant[0] and values.match("[a-z]{3,4}") and texts[0] != "RED"):
            return True
        if values.filled >= MIN_SHARE * len(values.cells) and any(map(FISH_WORD.fullmatch, texts)):
            return True
    return values.share(species_named) >= 0.5 and any(map(FISH_WORD.search, texts))


def is_project_species(text: str, protocol: Protocol) -> bool:
    # A protocol from before species were a setting has its own only in the project's name.
    named = species_of_project(protocol.project) if protocol.is_chinook else None
    ours = named.name if named else protocol.species
    meant = species_named(text) or species_by_name(text).name
    return fold(meant) == fold(ours) or text == protocol.species_code


def has_others(texts: list[str], protocol: Protocol) -> bool:
    """Return whether a column of species holds any but the project's.

    One unknown name on every row may be the project's own, unless it plainly names another fish.
    """
    others = [text for text in texts if not is_project_species(text, protocol)]
    if len(texts) > 1 or not others:
        return bool(others)
    ours = fold(f"{protocol.project} {protocol.species} salmon trout")
    fish = FISH_WORD.findall(fold(others[0]))
    return bool(species_named(others[0]) or (fish and not any(word in ours for word in fish[:1])))
