"""The page that connects a tablet, and the download of the root certificate."""

import segno
from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from escapement.camp.laptop import Laptop
from escapement.camp.middleware import is_from_localhost
from escapement.web.middleware import CONTENT_SECURITY_POLICY
from fieldforms.access import public_view


@public_view
@require_safe
@never_cache
def connect(request: HttpRequest) -> HttpResponse:
    """Show the server's address as a QR code, with the steps to trust its certificate."""
    laptop, at_home = Laptop.of(request), is_from_localhost(request)
    has_root = bool(laptop and laptop.root)
    here = f"{'https' if has_root else request.scheme}://{request.get_host()}"
    if settings.PUBLIC_URL:
        urls = [settings.PUBLIC_URL]
    elif at_home:
        urls = laptop.tablet_urls() if laptop else []
    else:  # a stranger learns no address but the one that they came by
        urls = [here]
    starts = [laptop.connect_url(url) if laptop else f"{url}/connect/" for url in urls]
    context = {
        "at_home": at_home,
        "here": here,
        "is_plain": not all(url.startswith("https:") for url in urls),
        "fingerprint": laptop and laptop.fingerprint,
        "thumbprint": laptop and laptop.thumbprint,
        "starts": [(url, segno.make_qr(url).svg_data_uri(light="#fff", scale=8)) for url in starts],
    }
    response = render(request, "connect/page.html", context)
    # The page finds out whether the root is trusted by trying HTTPS.
    response["Content-Security-Policy"] = f"{CONTENT_SECURITY_POLICY}; connect-src 'self' {here}"
    return response


@public_view
@require_safe
@never_cache
def root_certificate(request: HttpRequest) -> HttpResponse:
    """Serve the root certificate for a tablet to install."""
    laptop = Laptop.of(request)
    if not laptop or not laptop.root:
        raise Http404
    # An iPad offers to install this type, unless it comes as an attachment.
    return HttpResponse(laptop.root, content_type="application/x-x509-ca-cert")
