"""A leader's decisions in words, and the record of who changed them."""

from collections.abc import Mapping
from typing import Any, get_args
from zoneinfo import ZoneInfo

from django.utils import timezone

from analysis.exhibits.drawing.table import Table
from analysis.formatting import day, listed
from analysis.season import ESTIMATORS
from fieldforms.models import Season
from fieldforms.protocol import Decision


def describe_choices(settings: Mapping[str, Any]) -> dict[str, str]:
    """Describe the size classes, strata and decisions in `settings`, by the label of each."""
    words = {}
    if sizes := settings.get("size_classes"):
        words["Size classes"] = ", ".join(f"{s['name']} from {s['min_mm']} mm" for s in sizes)
    if (strata := settings.get("strata")) is not None:
        marking = strata.get("marking")
        if marking and isinstance(marking, list):
            words["Marking strata"] = f"periods from {listed(map(day, marking))}"
        else:
            words["Marking strata"] = f"by {marking}" if marking else "one"
        if isinstance(recovery := strata["recovery"], list):
            groups = [f"periods from {listed(map(day, recovery))}"] if recovery else []
        else:
            groups = [f"{name} ({listed(sorted(of))})" for name, of in sorted(recovery.items())]
        words["Recovery strata"] = "; ".join(groups) or "each site"
        words["Order of sites"] = ", ".join(strata.get("order", ())) or "as in the protocol"
        words["Left out of the tests"] = listed(sorted(strata["untested"])) or "none"
    if (decisions := settings.get("decisions")) is not None:
        estimator = ESTIMATORS.get(decisions.get("estimator"))
        words["Estimator"] = estimator.label if estimator else "as recommended"
        words["Age and sex from"] = decisions.get("composition_from", "as recommended")
        splits = [f"{n} at {listed(mm)} mm" for n, mm in decisions["length_breaks"].items() if mm]
        splits += [f"{name} by sex" for name in decisions["stratify_by_sex"]]
        words["Splits"] = "; ".join(sorted(splits)) or "as recommended"
        shift = decisions.get("length_shift_mm")
        words["Event-2 lengths"] = "as measured" if shift is None else length_correction(shift)
    return words


def length_correction(shift: int | Mapping[str, int]) -> str:
    """Format a length shift as the correction made: 20 is subtracted, so it reads "−20 mm"."""
    if isinstance(shift, int):
        return f"{-shift:+} mm".replace("-", "−") if shift else "0 mm"
    return listed(f"{length_correction(mm)} at {site}" for site, mm in sorted(shift.items()))


def differences(before: Mapping[str, Any], after: Mapping[str, Any]) -> list[str]:
    """Return a sentence for each choice that differs in `after`, with its earlier value."""
    was = describe_choices(before)
    return [
        f"{name}: {now} (was {was.get(name, 'not set')})."
        for name, now in describe_choices(after).items()
        if was.get(name) != now
    ]


def changed(before: Mapping[str, Any], after: Mapping[str, Any]) -> list[Decision]:
    """Return the decisions that differ in `after`, which holds only the changed sections."""
    was, now = ({**each, **(each.get("decisions") or {})} for each in (before, {**before, **after}))
    return [name for name in get_args(Decision) if was.get(name) != now.get(name)]


def _reason_given(before: Mapping[str, Any], after: Mapping[str, Any]) -> str:
    """Return the reasons that one protocol change added or relied on."""
    was, now = (each.get("decisions") or {} for each in (before, after))
    old, own = was.get("reasons") or {}, now.get("reasons") or {}
    decided = changed(before, after)
    given = [text for name, text in own.items() if name in decided or text != old.get(name)]
    return " ".join(dict.fromkeys(given)) or now.get("reason", "")


def history(season: Season) -> Table:
    table = Table("Decisions on record", ["When", "Who", "What", "Reason"], labels=4)
    for change in season.protocol_changes.reverse():
        reason = _reason_given(change.before, change.after)
        if (what := differences(change.before, change.after)) or reason:
            when = timezone.localtime(change.received_at, ZoneInfo(season.protocol.timezone))
            words = " ".join(what) or "The reason was reworded."
            table.add(f"{day(when)} {when:%Y, %H:%M}", change.author, words, reason)
    return table
