from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from escapement.archive.views import ArchiveView, YearArchiveView, archives
from escapement.camp.views import connect, root_certificate
from escapement.demo.views import advance_demo
from escapement.web.health import healthz
from fieldforms.access import signed_in

handler500 = "escapement.web.errors.server_error"

urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("connect/", connect, name="connect"),
    path("connect/root.crt", root_certificate, name="root-certificate"),
    path("api/schema/", SpectacularAPIView.as_view(), name="schema"),
    path("api/docs/", signed_in(SpectacularSwaggerSplitView.as_view()), name="api-docs"),
    path("archives/", archives, name="archives"),
    path("api/v1/archives/<int:year>/", YearArchiveView.as_view(), name="api-year-archive"),
    path("api/v1/seasons/<slug:slug>/archive/", ArchiveView.as_view(), name="api-archive"),
    path("seasons/<slug:slug>/move-on/", advance_demo, name="move-demo-on"),
    path("", include("fieldforms.urls")),
    path("", include("analysis.urls")),
]
