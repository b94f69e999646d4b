"""The routes of the season, project and region pages, and of the estimate API."""

from django.urls import include, path, register_converter
from django.urls.converters import IntConverter

from analysis.api import EstimateView
from analysis.views import dashboard, decide, fish, live, planning, region, report, years


class YearConverter(IntConverter):
    regex = "(?:19|20|21)[0-9]{2}|2200"


register_converter(YearConverter, "year")

season = [
    path("", dashboard.overview_page, name="season"),
    path("freshness/", live.freshness, name="freshness"),
    path("fieldwork/", dashboard.fieldwork_page, name="fieldwork"),
    path("assumptions/", dashboard.assumptions_page, name="assumptions"),
    path("composition/", dashboard.composition_page, name="composition"),
    path("decide/", decide.decide, name="decide"),
    path("catch-rate/", decide.catch_rate, name="catch-rate"),
    path("fish/", fish.fish, name="fish"),
    path("tag/", fish.tag, name="tag"),
    path("report/", report.report, name="report"),
    path("report.docx", report.report_file, name="report-file"),
]
project = [
    path("", years.project, name="project"),
    path("years/", years.summaries, name="past-years"),
    path("years/<year:year>/", years.summary, name="past-year"),
    path("planning/", planning.planning, name="planning"),
]

urlpatterns = [
    path("seasons/<slug:slug>/", include(season)),
    path("projects/<slug:project_slug>/", include(project)),
    path("region/", region.region, name="region"),
    path("api/v1/seasons/<slug:slug>/estimate/", EstimateView.as_view(), name="api-estimate"),
]
