"""The list of every day's sheet of every form, and whether each has been proofread."""

from django import forms
from django.core.paginator import Paginator
from django.db.models import Count, Max, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render

from fieldforms.access import MemberRequest, Permission, season_view
from fieldforms.errors import InputError
from fieldforms.models import FORMS, Season
from fieldforms.services import review
from fieldforms.views.base import flash_outcome

DAILY_FORMS = {
    table: form for table, form in FORMS.items() if {"date", "site"} <= form.columns.keys()
}


class SheetForm(forms.Form):
    table = forms.ChoiceField(choices=[(table, table) for table in DAILY_FORMS])
    date = forms.DateField()
    site = forms.CharField()
    season_revision = forms.IntegerField(required=False)
    rows = forms.IntegerField(required=False)

    def clean(self) -> None:
        state = {name: self.cleaned_data.pop(name, None) for name in ("season_revision", "rows")}
        self.cleaned_data["seen"] = None if None in state.values() else state


@season_view(Permission.READ)
def sheets(request: MemberRequest, season: Season) -> HttpResponse:
    """List the season's sheets, and mark one as proofread."""
    if request.method == "POST":
        form = SheetForm(request.POST)
        with flash_outcome(
            request, "Marked as proofread. That lapses if a row of the sheet changes."
        ):
            if not form.is_valid():
                raise InputError("There is no such sheet.")
            review.mark_proofread(season=season, by=request.user.username, **form.cleaned_data)
        return redirect(request.get_full_path())

    readings = {(r.table, r.date, r.site): r for r in season.proofreadings.all()}
    found = []
    for table, model in DAILY_FORMS.items():
        days = model.of(season).order_by().values("date", "site")
        for sheet in days.annotate(
            rows=Count("pk"),
            live=Count("pk", filter=Q(voided=False)),
            changed=Max("season_revision"),
        ):
            reading = readings.get((table, sheet["date"], sheet["site"]))
            holds = reading and (reading.season_revision, reading.rows) == (
                sheet["changed"],
                sheet["rows"],
            )
            found.append(
                {**sheet, "table": table, "title": model.title, "reading": reading, "holds": holds}
            )
    found.sort(key=lambda sheet: (-sheet["date"].toordinal(), sheet["site"]))
    context = {
        "season": season,
        "page": Paginator(found, 50).get_page(request.GET.get("page")),
        "proofread": sum(bool(sheet["holds"]) for sheet in found),
    }
    return render(request, "review/sheets.html", context)
