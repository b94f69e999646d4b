"""Middleware that limits what may travel unencrypted under `serve --https`."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.http.request import split_domain_port
from django.shortcuts import redirect

from escapement.camp.addresses import is_loopback
from escapement.camp.laptop import Laptop
from escapement.web.middleware import View

HTTPS_REQUIRED = "The server now uses HTTPS. Reload this page to set this device up for it."


def https_only(get_response: View) -> View:
    """Refuse or redirect plain HTTP, except from the laptop itself or for public pages."""

    def middleware(request: HttpRequest) -> HttpResponse:
        laptop = Laptop.of(request)
        if not laptop or not laptop.root:
            return get_response(request)
        if request.is_secure():
            response = get_response(request)
            for cookie in response.cookies.values():
                cookie["secure"] = True
            # With HSTS, a tablet could not fetch a replacement laptop's root over plain HTTP.
            del response["Strict-Transport-Security"]
            return response
        holds_no_secret = request.path.startswith(("/connect/", "/healthz", settings.STATIC_URL))
        if holds_no_secret or is_from_localhost(request):
            return get_response(request)
        if request.path.startswith("/api/"):
            return JsonResponse({"detail": HTTPS_REQUIRED}, status=403)
        return redirect("connect")

    return middleware


def is_from_localhost(request: HttpRequest) -> bool:
    """Return whether a request comes from a browser on the server's own computer."""
    # A proxy on the laptop comes from loopback too, but asks for another name.
    host, _ = split_domain_port(request.get_host())
    return is_loopback(request.META["REMOTE_ADDR"]) and is_loopback(host)
