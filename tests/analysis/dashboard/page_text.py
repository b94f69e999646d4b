"""Helpers that read a page's text and links."""

import html
import re


def words(response):
    """Return the text of a page's main element, with its whitespace collapsed."""
    assert response.status_code == 200, response
    main = response.content.decode().partition("<main")[2]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", main)).split())


def links(response):
    """Return each link's text, by its address."""
    found = re.findall(r'<a href="([^"]*)"[^>]*>([^<]*)</a>', response.content.decode())
    return {html.unescape(url): html.unescape(text) for url, text in found}
