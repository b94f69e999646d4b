from django.urls import path

from fieldforms.api.devices import ChangesView
from fieldforms.api.exports import ExportView
from fieldforms.api.seasons import SeasonsView
from fieldforms.api.sync import SyncView
from fieldforms.api.tables import table_view
from fieldforms.models import FORMS

urlpatterns = [
    path("seasons/", SeasonsView.as_view(), name="api-seasons"),
    path("seasons/<slug:slug>/sync/", SyncView.as_view(), name="api-sync"),
    path("seasons/<slug:slug>/changes/", ChangesView.as_view(), name="api-changes"),
    path(
        "seasons/<slug:slug>/exports/<slug:table>.<slug:kind>",
        ExportView.as_view(),
        name="api-export",
    ),
    *(
        path(f"seasons/<slug:slug>/{table}/", table_view(form).as_view(), name=f"api-{table}")
        for table, form in FORMS.items()
    ),
]
