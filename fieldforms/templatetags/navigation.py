"""The template tag for navigation tabs."""

from django import template
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString

register = template.Library()


@register.simple_tag(takes_context=True)
def tab(
    context: template.RequestContext, name: str, route: str, slug: str, also: str = ""
) -> SafeString:
    """Render a link that is marked as current on its own page, and on the routes in `also`."""
    match = context.request.resolver_match
    current = match and match.url_name in (route, *also.split())
    link = '<a href="{}" aria-current="page">{}</a>' if current else '<a href="{}">{}</a>'
    return format_html(link, reverse(route, args=[slug]), name)
