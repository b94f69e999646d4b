"""Recognise a column of species, and the species that each of its names or codes means."""

import re

from fieldforms.protocol import Protocol, fold
from fieldforms.reading.cells.values import fold_unicode
from fieldforms.reading.columns.column_values import MIN_SHARE, ColumnValues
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
    "Chinook": "ck chn chin chnk ks 41 411",
    "sockeye": "sk rs so sock soc 42",
    "coho": "co ss coh 43",
    "pink": "pk 44",
    "chum": "cm chm 45",
    "steelhead": "sh st sthd stl",
}
SHORT_CODE = re.compile(r"[A-Z]{2,4}|\d{3}")
# PTAGIS gives the species, the run and the rearing a character each: 32W is wild summer steelhead.
PTAGIS_CODE = r"[0-9A-Z][0-5R][HWU]"
PTAGIS_SALMON = re.compile(r"([1-6])[1-5][HWU]", re.IGNORECASE)
PTAGIS_SPECIES = {
    "1": "Chinook",
    "2": "coho",
    "3": "steelhead",
    "4": "sockeye",
    "5": "chum",
    "6": "pink",
}
# These are fish under any heading, which pink, red and silver are not.
UNAMBIGUOUS_FISH = (
    r"(.*\W)?(chinook|kings?|sockeye|coho|chum|steelhead|salmon|trout|oncorhynchus)\b.*"
)


def is_species_column(column: FileColumn) -> bool:
    values = column.values
    if column.heading_matches(SPECIES_HEADING):
        return True
    if column.heading_matches(NOT_SPECIES):
        return False
    if values.match(PTAGIS_CODE) and values.share(PTAGIS_SALMON.fullmatch):
        return True
    if values.are_codes and len(values.counts) * 2 <= values.filled and _are_species_codes(values):
        return True
    if not values.are_names:
        return False
    named = values.share(lambda text: len(text.split()) < 4 and species_named_in(text))
    return named >= 0.5 and values.match(UNAMBIGUOUS_FISH, 0.01)


def _are_species_codes(values: ColumnValues) -> bool:
    texts = [text for text, _ in values.counts.most_common()]
    meant = [species_named_in(text) if SHORT_CODE.fullmatch(text) else None for text in texts]
    if len(set(meant)) > 1 and None not in meant:
        return True
    # Two letters may be a crew's initials, and three figures anything.
    if meant[0] and values.match("[a-z]{3,4}"):
        return True
    plain = (text for text in texts if re.fullmatch(UNAMBIGUOUS_FISH, text, re.IGNORECASE))
    return values.filled >= MIN_SHARE * len(values.cells) and any(" " not in text for text in plain)


def species_named_in(text: str) -> str | None:
    """Return the species that a name, abbreviation or agency code means, or None.

    >>> [species_named_in(text) for text in ("Wild kings", "PNK", "41W", "King Creek")]
    ['Chinook', 'pink', 'sockeye', None]
    """
    if ptagis := PTAGIS_SALMON.fullmatch(text):
        return PTAGIS_SPECIES[ptagis[1]]
    words = re.findall(r"[a-z]+|\d+", fold_unicode(text))
    if {"creek", "river", "lake"} & set(words):
        return None
    for species in SPECIES:
        names = {species.name.casefold(), species.latin_name.split()[-1], species.code}
        names |= {*species.also_called, *SHORT_NAMES[species.name].split()}
        if names & {form for word in words for form in (word, word.removesuffix("s"))}:
            return species.name
    if re.fullmatch("[A-Z]{3,4}", text):  # letters of one name, in their order: CHK, PNK
        short = [s.name for s in SPECIES if re.match(".*".join(text), s.name, re.IGNORECASE)]
        return short[0] if len(short) == 1 else None
    return None


def is_project_species(text: str, protocol: Protocol) -> bool:
    # A protocol from before species were a setting has its own only in the project's name.
    named = species_of_project(protocol.project) if protocol.is_chinook else None
    ours = named.name if named else protocol.species
    meant = species_named_in(text) or species_by_name(text).name
    return fold(meant) == fold(ours) or text == protocol.species_code
