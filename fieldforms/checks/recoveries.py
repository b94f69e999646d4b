"""Checks on the marks that a fish carries, against what was released."""

from itertools import combinations

from fieldforms.checks.lookup import SeasonRows
from fieldforms.checks.registry import Context, check
from fieldforms.checks.terms import deaths_of, is_recovery, releases_of, shows_a_mark
from fieldforms.columns import PIT_CODE, Cells, known, tag_key
from fieldforms.models import FISH

MAX_SUGGESTIONS = 5
#: The checks whose likeliest cause is a misread tag.
MISREAD_TAG = ("tag_never_released", "tag_of_dead_fish")


def at_release_and_now(fish: Cells, name: str, season: SeasonRows) -> Context | None:
    """Return a recovered fish's tag, with one cell's value at release and now.

    Returns None unless the fish is traced to exactly one release and both values were observed.
    """
    releases = releases_of(fish["tag_number"], season) if is_recovery(fish) else []
    if len(releases) == 1 and known(fish[name]) and known(releases[0][name]):
        return {"tag": fish["tag_number"], "then": releases[0][name], "now": fish[name]}
    return None


@check(
    *FISH,
    "exclusions",
    column="tag_number",
    message="Tag {tag} was never released.",
    given="tag_number",
)
def tag_never_released(fish: Cells, season: SeasonRows) -> Context | None:
    tag = fish["tag_number"]
    if is_recovery(fish) and not releases_of(tag, season) and not tag_of_dead_fish(fish, season):
        return {"tag": tag}
    return None


@check(
    *FISH,
    column="tag_number",
    message="Tag {tag} was on a fish that {fate} on {died}. Check the tag, and that fate.",
    given="tag_number",
)
def tag_of_dead_fish(fish: Cells, season: SeasonRows) -> Context | None:
    if fish["table"] not in FISH or not is_recovery(fish):
        return None
    deaths = [
        (rows.date, fate)
        for fate, rows in deaths_of(fish["tag_number"], season).items()
        # In event 1, it may well have been caught again before it died.
        if fish["table"] != "captures" or rows.any_before(fish)
    ]
    if not deaths:
        return None
    died, fate = min(deaths)
    fate = "died" if fate == "died" else "was sacrificed"
    return {"tag": fish["tag_number"], "fate": fate, "died": died}


@check(
    *FISH,
    column="tag_number",
    message="Tag {tag} was not released until {released}.",
    given="tag_number",
)
def tag_released_later(fish: Cells, season: SeasonRows) -> Context | None:
    releases = releases_of(fish["tag_number"], season) if is_recovery(fish) else []
    if releases and (released := season.summary(releases, _first_day)) > fish["date"]:
        return {"tag": fish["tag_number"], "released": released, "date": fish["date"]}
    return None


def _first_day(rows: list[Cells]) -> str:
    return str(min(row["date"] for row in rows))


@check(
    "spawning_ground",
    column="tag_number",
    message="Tag {tag} was already recovered on {recovered}. The fish counts once.",
    given="tag_number",
)
def tag_recovered_before(fish: Cells, season: SeasonRows) -> Context | None:
    if fish["lower_punch_present"] == "Y" or "?" in (fish["tag_number"] or ""):
        return None
    rows = season.find("spawning_ground", tag_number=fish["tag_number"])
    for date, row_id in season.summary(rows, _first_two_unpunched):
        if row_id != fish["id"] and date <= fish["date"]:
            return {"tag": fish["tag_number"], "recovered": date}
    return None


def _first_two_unpunched(rows: list[Cells]) -> list[tuple[str, str]]:
    """Return the date and id of the first two rows with no lower punch already there."""
    return sorted((r["date"], r["id"]) for r in rows if r["lower_punch_present"] != "Y")[:2]


@check(
    "spawning_ground",
    column="lower_punch_present",
    message="The lower punch was both given now and already there. The fish is not counted.",
    given="lower_punch_present",
)
def lower_punch_twice(fish: Cells, season: SeasonRows) -> Context | None:
    return {} if fish["lower_punch_given"] == fish["lower_punch_present"] == "Y" else None


@check(
    "spawning_ground",
    column="lower_punch_present",
    message="Tag {tag} has no earlier recovery, yet its lower punch was already there. "
    "This recapture is not counted.",
    given="tag_number",
)
def first_recovery_punched(fish: Cells, season: SeasonRows) -> Context | None:
    tag = fish["tag_number"]
    if fish["lower_punch_present"] != "Y" or not known(tag) or "?" in tag:
        return None
    first = season.summary(season.find("spawning_ground", tag_number=tag), _first_recovery)
    return {"tag": tag} if first == (fish["date"], True) else None


def _first_recovery(rows: list[Cells]) -> tuple[str, bool]:
    """Return the day of a tag's first recovery, and whether all its rows were already punched."""
    return min((row["date"], row["lower_punch_present"] == "Y") for row in rows)


@check(
    *FISH,
    column="sex",
    message="Tag {tag} was released as {then}, and is now {now}.",
    given="tag_number",
)
def sex_differs(fish: Cells, season: SeasonRows) -> Context | None:
    sexes = at_release_and_now(fish, "sex", season)
    return sexes if sexes and {sexes["then"], sexes["now"]} == {"M", "F"} else None


@check(
    *FISH,
    column="length_mm",
    message="Tag {tag} was released at {then} mm, and is now {now}.",
    given="tag_number",
)
def length_differs(fish: Cells, season: SeasonRows) -> Context | None:
    lengths = at_release_and_now(fish, "length_mm", season)
    allowed = season.protocol.plausible.length_change_mm
    return lengths if lengths and abs(lengths["then"] - lengths["now"]) > allowed else None


@check(
    *FISH,
    column="length_mm",
    message="Tag {tag} was {then} mm at release and is now {now}, in another size class. "
    "It counts in its class at release.",
    given="tag_number",
)
def size_class_differs(fish: Cells, season: SeasonRows) -> Context | None:
    lengths, size_class = (
        at_release_and_now(fish, "length_mm", season),
        season.protocol.size_class_of,
    )
    return (
        lengths if lengths and size_class(lengths["then"]) != size_class(lengths["now"]) else None
    )


@check(
    "spawning_ground",
    column="axillary_clip",
    message="{A_second_mark} with no tag is a lost tag. It counts as a recapture. {advice}",
)
def tag_lost(fish: Cells, season: SeasonRows) -> Context | None:
    if fish["upper_punch"] != "Y" or known(fish["tag_number"]):
        return None
    if not season.uses(fish, "tag_number"):
        return None
    if known(clip := fish["axillary_clip"]):
        return {"advice": f"Axillary clip: {clip}."}
    asked = season.uses(fish, "axillary_clip")
    return {"advice": "Is the axillary clipped?" if asked else "Look again for the tag."}


@check(
    "spawning_ground",
    column="upper_punch",
    message="No check for marks is recorded, so the fish is left out of the estimate.",
)
def marks_not_checked(fish: Cells, season: SeasonRows) -> Context | None:
    blank = all(fish[name] is None for name in ("marked", "upper_punch"))
    examined = shows_a_mark(fish) or fish["axillary_clip"] == "N"
    return {} if blank and not examined and fish["lower_punch_present"] != "Y" else None


@check(
    "spawning_ground",
    column="marked",
    message="The fish is written down as unmarked but shows a mark. It counts as a recapture.",
)
def unmarked_with_a_mark(fish: Cells, season: SeasonRows) -> Context | None:
    return {"tag": fish["tag_number"]} if fish["marked"] == "N" and shows_a_mark(fish) else None


def near_misses(tag: str) -> set[str]:
    """Return the keys of the tags that are one digit off, or that have two digits swapped."""
    digits = "0123456789ABCDEF" if PIT_CODE.fullmatch(tag) else "0123456789"
    near = {tag[:i] + digit + tag[i + 1 :] for i in range(len(tag)) for digit in digits}
    for i, j in combinations(range(len(tag)), 2):
        near.add(tag[:i] + tag[j] + tag[i + 1 : j] + tag[i] + tag[j + 1 :])
    return {tag_key(other) for other in near} - {tag_key(tag)}


def likely_releases(fish: Cells, season: SeasonRows) -> list[Cells]:
    """Return the releases that a misread tag may really be, likeliest first.

    They are only suggestions: a person chooses.
    """

    def rank(release: Cells) -> tuple[bool, bool, int, str]:
        measured = known(fish["length_mm"]) and known(release["length_mm"])
        return (
            {fish["sex"], release["sex"]} == {"M", "F"},
            season.has_other(fish, "spawning_ground", tag_number=release["tag_number"]),
            abs(fish["length_mm"] - release["length_mm"]) if measured else 100,
            release["tag_number"],
        )

    releases = [row for tag in near_misses(fish["tag_number"]) for row in releases_of(tag, season)]
    in_time = [release for release in releases if release["date"] <= fish["date"]]
    return sorted(in_time, key=rank)[:MAX_SUGGESTIONS]
