from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from escapement.health import healthz
from fieldforms.access import signed_in

urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("api/schema/", SpectacularAPIView.as_view(), name="schema"),
    path("api/docs/", signed_in(SpectacularSwaggerSplitView.as_view()), name="api-docs"),
    path("", include("fieldforms.urls")),
    path("", include("analysis.urls")),
]
