"""The entry app. Its page holds no data, so one cached copy serves every season and person."""

import json
from functools import cache
from pathlib import Path

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import reverse
from django.views.decorators.cache import cache_control

from fieldforms.access import MemberRequest, Permission, public_view, season_view
from fieldforms.models import Season

APP_FILES = (
    "js/entry/**/*.js",
    "js/checks/*.js",
    "vendor/idb/*.js",
    "css/base.css",
    "css/entry*.css",
    "icons/*",
)


@cache
def app_files() -> list[str]:
    """Return the static URLs of every file that the entry app needs offline."""
    folder = Path(settings.STATICFILES_DIRS[0])
    paths = sorted(path for pattern in APP_FILES for path in folder.glob(pattern))
    return [static(path.relative_to(folder).as_posix()) for path in paths]


def render_shell() -> HttpResponse:
    """Return the entry app's page, which is the same for every season and person."""
    modules = [file for file in app_files() if file.endswith(".js")]
    page = render_to_string("entry/shell.html", {"modules": modules})
    # The service worker looks for this header, so that it never keeps a captive portal's page.
    return HttpResponse(
        page, headers={"Escapement-App": settings.STATIC_URL, "Cache-Control": "no-cache"}
    )


@public_view
def device(request: HttpRequest) -> HttpResponse:
    """Serve the entry app with no season chosen, as an installed app opens it."""
    return render_shell()


@season_view(Permission.READ)
def entry(request: MemberRequest, season: Season) -> HttpResponse:
    """Serve the entry app at a season's address."""
    return render_shell()


@public_view
@cache_control(no_cache=True)
def service_worker(request: HttpRequest) -> HttpResponse:
    """Serve the service worker, headed by the version and the list of files to cache."""
    app = {"version": settings.STATIC_URL, "shell": reverse("device"), "files": app_files()}
    script = (Path(settings.STATICFILES_DIRS[0]) / "js/service-worker.js").read_text("utf-8")
    return HttpResponse(f"const APP = {json.dumps(app)};\n{script}", content_type="text/javascript")


@public_view
def manifest(request: HttpRequest) -> JsonResponse:
    """Serve the web app manifest, which lets a device install the entry app."""
    icons = [
        {"src": static(f"icons/icon-{size}.png"), "sizes": f"{size}x{size}", "type": "image/png"}
        for size in (192, 512)
    ]
    app = {
        "name": "Escapement",
        "start_url": reverse("device"),
        "scope": "/",
        "display": "standalone",
        "background_color": "#ffffff",
        "theme_color": "#0b3a4a",
        "icons": icons,
    }
    return JsonResponse(app, content_type="application/manifest+json")
