from django.urls import path

from analysis.api import EstimateView
from analysis.views import dashboard

urlpatterns = [
    path("seasons/<slug:slug>/", dashboard.dashboard, name="season"),
    path("seasons/<slug:slug>/freshness/", dashboard.freshness, name="freshness"),
    path("api/v1/seasons/<slug:slug>/estimate/", EstimateView.as_view(), name="api-estimate"),
]
