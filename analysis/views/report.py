"""The season's report, as a page and as a Word download."""

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header

from analysis.models import Estimate
from analysis.report import compose
from analysis.views.live import Live
from fieldforms.access import MemberRequest, Permission, season_view
from fieldforms.models import Season

DOCX_CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"


@season_view(Permission.READ)
def report(request: MemberRequest, season: Season) -> HttpResponse:
    live = Live(Estimate.of(season))
    composed = live.assessment and compose(live.estimate)
    context = {"season": season, "live": live, "assessment": live.assessment, "report": composed}
    return render(request, "report/page.html", context)


@season_view(Permission.READ)
def report_file(request: MemberRequest, season: Season) -> HttpResponse:
    from analysis.report.word import word_document  # matplotlib takes a second to import

    estimate = Estimate.of(season)
    if estimate.current_result is None:
        return redirect("report", season.slug)
    disposition = content_disposition_header(True, f"{season.slug}.docx") or ""
    document = word_document(compose(estimate))
    return HttpResponse(
        document, content_type=DOCX_CONTENT_TYPE, headers={"Content-Disposition": disposition}
    )
