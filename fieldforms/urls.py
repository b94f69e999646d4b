from django.contrib.auth import views as auth
from django.urls import include, path

from fieldforms.access import public_view
from fieldforms.services.accounts import PasswordLinkTokenGenerator
from fieldforms.views import (
    accounts,
    archives,
    carry,
    entry,
    imports,
    labs,
    people,
    projects,
    protocol,
    review,
    rows,
    sheets,
)

sign_in = auth.LoginView.as_view(template_name="accounts/login.html")
choose_password = auth.PasswordResetConfirmView.as_view(
    template_name="accounts/choose_password.html",
    token_generator=PasswordLinkTokenGenerator(),
    success_url="/",
    post_reset_login=True,
    post_reset_login_backend="django.contrib.auth.backends.ModelBackend",
)

season = [
    path("entry/", entry.entry, name="entry"),
    path("carry/", carry.carry, name="carry"),
    path("protocol/", protocol.protocol, name="protocol"),
    path("protocol/forms/", protocol.protocol_forms, name="protocol-forms"),
    path("protocol/text/", protocol.protocol_text, name="protocol-text"),
    path("lock/", protocol.lock, name="lock"),
    path("delete/", projects.delete, name="delete-season"),
    path("review/", review.queue, name="review"),
    path("review/accept/", review.accept, name="accept"),
    path("review/reopen/", review.reopen, name="reopen"),
    path("review/flags/<int:pk>/", review.fix, name="fix"),
    path("review/conflicts/<int:pk>/", review.settle, name="settle"),
    path("review/held/", review.decide_held, name="decide-held"),
    path("review/devices/<int:pk>/", review.sign_out_device, name="sign-out-device"),
    path("sheets/", sheets.sheets, name="sheets"),
    path("data/", imports.data, name="data"),
    path("data/import/", imports.upload, name="upload"),
    path("data/import/<uuid:key>/", imports.preview, name="import"),
    path("data/import/<uuid:key>/progress/", imports.progress, name="import-progress"),
    path("data/imports/<uuid:key>/", imports.imported, name="imported"),
    path("data/imports/<uuid:key>/undo/", imports.undo, name="undo-import"),
    path("data/archive/<uuid:key>/", archives.archive, name="load-archive"),
    path("data/scales/", labs.scales, name="scales"),
    path("data/heads/", labs.heads, name="heads"),
    path("rows/<slug:table>/<uuid:row_id>/", rows.row, name="row"),
    path("changes/<int:pk>/undo/", rows.undo, name="undo"),
]

urlpatterns = [
    path("", projects.home, name="home"),
    path("first-start/<slug:key>/", accounts.first_administrator, name="first-administrator"),
    path("accounts/login/", public_view(sign_in), name="login"),
    path("accounts/logout/", public_view(auth.LogoutView.as_view()), name="logout"),
    path(
        "accounts/password/<uidb64>/<token>/", public_view(choose_password), name="choose-password"
    ),
    path("account/", accounts.account, name="account"),
    path("account/tokens/<int:pk>/", accounts.revoke_token, name="revoke-token"),
    path("staff/", people.staff, name="staff"),
    path("new-project/", projects.new_project, name="new-project"),
    path("archives/load/", archives.upload, name="upload-archive"),
    path("archives/load/<uuid:key>/", archives.preview, name="preview-archive"),
    path("projects/<slug:project_slug>/people/", people.people, name="people"),
    path("projects/<slug:project_slug>/new-season/", projects.new_season, name="new-season"),
    path("seasons/<slug:slug>/", include(season)),
    path("entry/", entry.device, name="device"),
    path("service-worker.js", entry.service_worker, name="service-worker"),
    path("manifest.webmanifest", entry.manifest, name="manifest"),
    path("api/v1/", include("fieldforms.api.urls")),
]
