"""The fish behind a count, and one tag's history."""

import datetime as dt
from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import urlencode

from analysis.dashboard.tag_history import similar_tags, tag_history
from analysis.exhibits.assessment import SEXES
from analysis.exhibits.drawing.table import Cell, Table
from analysis.formatting import day, sentence
from analysis.models import Estimate
from analysis.recompute.frames import stored_frames
from analysis.recompute.on_request import ask
from analysis.season import COUNTS, LEFT_OUT_REASONS, fish_behind
from analysis.season.rules import NOT_RECORDED
from analysis.views.live import AsOfForm, Live
from fieldforms.access import MemberRequest, Permission, season_view
from fieldforms.columns import NOT_EXAMINED, known
from fieldforms.models import FORMS, Capture, Inspection, Season

FishKey = tuple[str, str]  # a table, and a row's id

PAGE_SIZE = 100
CELL_FILTERS = {"date", "until", "gear"}
COUNT_NAMES = {
    "caught": "caught, each once",
    "marked": "marked (M)",
    "inspected": "inspected for marks (C)",
    "recaptured": "recaptured (R)",
    "untraced": "recaptured, of unknown marking stratum",
    "tag_lost": "recaptured with no tag",
    "sexed_twice": "sexed in both events",
    "sexed_alike": "sexed alike in both events",
    "composition": "in the age and sex sample",
    "left_out": "in neither M nor C",
    "cwt_examined": "examined for an adipose clip",
    "cwt_clipped": "with an adipose clip",
    "cwt_wand_positive": "in which the wand found a wire",
    "cwt_heads_taken": "whose heads were taken",
    "cwt_tags_decoded": "whose wire was decoded",
    "cwt_checked": "clipped, and checked for a wire",
    "cwt_tagged": "clipped, and with a wire",
    **LEFT_OUT_REASONS,
}


class FishForm(AsOfForm):
    """The arguments of `fish_behind`, and the `CELL_FILTERS` that narrow what it finds."""

    count = forms.ChoiceField(choices=[(count, count) for count in COUNTS], required=False)
    event = forms.IntegerField(min_value=1, max_value=2, required=False)
    date = forms.DateField(required=False)
    until = forms.DateField(required=False)
    traced = forms.IntegerField(
        label="Traced to a release", min_value=1, max_value=1, required=False
    )
    sex = forms.ChoiceField(choices=list(SEXES.items()), required=False)

    def __init__(self, data: Any, *, season: Season) -> None:
        super().__init__(data)
        classes = [(size.name, size.name) for size in season.protocol.size_classes]
        self.fields["size_class"] = forms.ChoiceField(choices=classes, required=False)
        for name in "site", "gear", "marking_stratum", "recovery_stratum", "stratum", "age":
            self.fields[name] = forms.CharField(max_length=200, required=False)
        for name, label in ("min_mm", "From, mm"), ("max_mm", "To, mm"), ("brood_year", None):
            self.fields[name] = forms.IntegerField(
                label=label, min_value=0, max_value=10**6, required=False
            )


@season_view(Permission.READ)
def fish(request: MemberRequest, season: Season) -> HttpResponse:
    """List the fish behind a count."""
    form = FishForm(request.GET, season=season)
    context: dict[str, Any] = {"season": season, "form": form}
    if not form.is_valid():
        return render(request, "dashboard/fish.html", context, status=400)
    given = {name: value for name, value in form.cleaned_data.items() if value not in (None, "")}
    as_of: dt.date | None = given.pop("as_of", None)
    count = given.pop("count", "caught")
    narrowed = [
        form[name].label if name == "traced" else f"{form[name].label}: {value}"
        for name, value in given.items()
    ]
    by_cell = {name: str(given.pop(name)) for name in given.keys() & CELL_FILTERS}
    found: list[FishKey] | None
    if count == "composition" or "stratum" in given:
        # These depend on the estimator that is chosen, and choosing one takes a bootstrap.
        question = ask(season, as_of=as_of, fish={"count": count, **given})
        context["live"] = Live(Estimate.of(season), question)
        found = question.fish
    else:
        tables, protocol = stored_frames(season), season.protocol.as_json()
        found = fish_behind(tables, protocol, count=count, as_of=as_of, **given)
    if found and by_cell:
        found = _narrow(season, found, by_cell)
    context |= {"counted": COUNT_NAMES.get(count, count), "narrowed": narrowed, "as_of": as_of}
    if found is not None:
        page = Paginator(found, PAGE_SIZE).get_page(request.GET.get("page"))
        context |= {"page": page, "rows": _rows(season, list(page))}
    return render(request, "dashboard/fish.html", context)


@season_view(Permission.READ)
def tag(request: MemberRequest, season: Season) -> HttpResponse:
    """Show every row about one tag or cinch strap."""
    number = "".join(filter(str.isprintable, request.GET.get("number", ""))).strip()[:40]
    records = tag_history(season, number)
    similar = [] if records else similar_tags(season, number)
    context = {"season": season, "number": number, "records": records, "similar": similar}
    return render(request, "dashboard/tag.html", context)


def _narrow(season: Season, found: list[FishKey], wanted: dict[str, str]) -> list[FishKey]:
    """Return the fish whose rows pass the `CELL_FILTERS` in `wanted`."""
    kept: set[FishKey] = set()
    for form in Capture, Inspection:
        rows = form.of(season).live()
        if "date" in wanted:
            rows = rows.filter(date=wanted["date"])
        if "until" in wanted:
            rows = rows.filter(date__lte=wanted["until"])
        if gear := wanted.get("gear"):
            rows = rows.filter(gear__in=["", NOT_EXAMINED] if gear == NOT_RECORDED else [gear])
        kept.update((form.table, str(each)) for each in rows.values_list("row_id", flat=True))
    return [key for key in found if key in kept]


def _rows(season: Season, keys: list[FishKey]) -> Table:
    columns = ["Row", "Date", "Site", "Sex", "Age", "Tag", "Fish no.", "Length (mm)"]
    table = Table(
        "Each row leads to its form and history, and each tag to all its rows", columns, labels=6
    )
    stored = {
        (name, cells["id"]): cells
        for name in ("captures", "spawning_ground")
        for cells in FORMS[name].of(season).filter(row_id__in=[key[1] for key in keys]).cells()
    }
    tag_url = reverse("tag", args=[season.slug])
    for name, row_id in keys:
        cells = {n: str(cell) for n, cell in stored[name, row_id].items() if known(cell)}
        number = cells.get("tag_number", "")
        table.add(
            Cell(FORMS[name].title, reverse("row", args=[season.slug, name, row_id])),
            day(cells["date"]),
            *(cells.get(column, "") for column in ("site", "sex", "age")),
            Cell(number, number and f"{tag_url}?{urlencode({'number': number})}"),
            cells.get("fish_number", ""),
            cells.get("length_mm") or sentence(cells.get("size_class", "")),
        )
    return table
