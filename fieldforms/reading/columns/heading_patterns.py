"""Patterns for the words of a heading that suggest what its column holds.

`FileColumn.heading_matches` searches for them in the heading's lower-case words. A `NOT_` pattern
rules a target out: "Tag colour" is not a tag.
"""

DATE = r"date|time|when|\bday\b|\bstart\b"
LATER_DATE = r"edit|creat|modif|submi|enter|upload|update|\bend\b|releas|\bage|read"

LENGTH = r"length|\b(len|lgth|lngth|lth|size|fork|fl|tl|me?t?fl?|meft|meh|meps|pohl?)\b|mid ?eye"
NOT_LENGTH = r"average|\bavg|mean|\btype|\bage\b|mesh|\bnet\b|class|girth|egg"
LENGTH_UNITS = {"length_mm": r"\bmm\b", "length_cm": r"\bcm\b", "length_in": r"\bin(ch\w*)?$"}
# The first that a heading names is the measure that it means.
MEASURES = {
    "post-orbital to hypural": r"\bpohl?\b|post ?orb",
    "mid-eye to hypural": r"\bmeh\b|hypural",
    "mid-eye to posterior scale": r"\bmeps\b",
    "mid-eye to fork": r"\b(me|met?fl?|meft)\b|eye",
    "fork": r"fork|\bfl\b|snout|nose",
    "total": r"total|\btl\b",
    "standard": r"standard|\bsl\b",
}

TAG = r"tag|\b(pit|floy|spag\w*|disc|disk|anchor|t ?bar|petersen)\b"
ABOUT_A_TAG = r"cwt|coded|wire|strap|cinch|head|type|colou?r|date|site|loc|time|tagger|\bby\b"
NOT_TAG = rf"{ABOUT_A_TAG}|status"  # though a tag's status does say who is marked

TAG_SERIES = rf"prefix|series|(?=.*({TAG})).*(colou?r|\bclr\b|\blot\b)"

FIN = r"adipose|\bad\b|adclip|adfin"
CUT = r"(?<!un)clip|absent|missing"
WHOLE_FIN = r"present|presence|intact|unclipped|\bhas\b"

COUNT = (
    r"count(s|ed)?\b|tally|quantity|\bqty|total|how many|^(n|num|number|no)(( of)? [a-z]+)?$"
    r"|^(freq\w*|fish|catch|(fe)?males|jacks|adults|carcasses|chop\w*|(un)?marked|individuals)$"
)
NOT_COUNT = r"cum|running|\bage|length|egg|scale|lice|weight|time|hour|week|day|\bid\b|\btag|revis"

RECAPTURE = r"recap|recov|recaught|\brc\b|^r$|previous|prior|already"
SAMPLED_BEFORE = r"\bre ?(sampl|count)|(?=.*(previous|prior|already)).*(sampl|count|chop)"
SECOND_MARK = (
    r"clip|punch|\b[lru]?l?op\b|operc|\bfin\b|ventral|pelvic|caudal|pectoral|maxill|\b[lr]v\b"
    r"|dye|brand|second(?!s)|(?=.*tag).*(scar|lost|loss|shed|hole)"
)
NOT_MARK = (
    rf"{FIN}|cwt|wire|thermal|otolith|hatch|remark|dna|genet"
    r"|seal|net mark|predat|bite|hook|wound|injur|lamprey|damage|erosion"
)

PROJECT = r"^(project|study|population)( name| title)?$"
YEAR = r"year|season|\b(yr|ry|y+)\b"
OTHER_YEARS = r"brood|\bby\b|birth|cohort|hatch|releas|cwt|smolt|migra|\bage|class|edit|enter|read"
ALIVE = r"alive|\bliv(e|ing)\b|surviv|vivant|swam|^rel(eased?)?( ok)?$"
DIRECTION = r"direction|\bdir\b|passage|movement|moving|swim|travel|up ?(stream)? (or )?down"
POSITION = r"site|loc|section|reach|area|bank|wheel|\bnet\b|position|releas|side|zone|flow|level"
POSITION += r"|survey|walk|boat|wind"

# What else is measured or numbered on a fish, or about its capture.
OTHER_THINGS = (
    r"weight|\bwt\b|mass|\bk?g\b|girth|depth|width|height|elev|temp|flow|mesh|time|hour|egg|fecund"
    r"|vial|dna|genet|tissue|otolith|scale|card|cwt|strap|head|photo|freq|\bk?m\b|mile|utm"
    r"|\blat|\blong?\b|itude|week|year|day|district|\bage|sex|cond|code|period|strat|reach"
    r"|section|\bset\b|drift"
)
