"""Shorthand for an import's pages, which sends what a browser would."""

import json
from html.parser import HTMLParser

from django.core.files.uploadedfile import SimpleUploadedFile


class Fields(HTMLParser):
    """The value of each field in a page, as it is drawn."""

    def __init__(self, html):
        super().__init__()
        self.values, self.options, self._menu = {}, {}, None
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "input" and "name" in attrs:
            self.values[attrs["name"]] = attrs.get("value", "")
        elif tag == "select":
            self._menu = attrs["name"]
        elif tag == "option":
            self.options.setdefault(self._menu, []).append(attrs["value"])
            if "selected" in attrs or self._menu not in self.values:
                self.values[self._menu] = attrs["value"]


def upload(client, season, content, name="fish.csv", form=""):
    file = SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)
    address = f"/seasons/{season.slug}/data/import/"
    return client.post(address, {"file": file, "form": form}, follow=True)


def is_mapping(page):
    return page.templates[0].name == "data/mapping.html"


def shown(page):
    """What each control of a mapping page shows, by the key that it answers."""
    values = Fields(page.text).values
    controls = json.loads(values["page"])["controls"]
    return {
        key: values.get(f"{name}-written") or values.get(name, "")
        for name, (key, _) in controls.items()
    }


def blanks(page):
    return [key for key, value in shown(page).items() if not value and key != "tag words"]


def send(client, page, changes=None, **buttons):
    """Change some controls of a mapping page, and send it."""
    fields = Fields(page.text)
    names = {key: name for name, (key, _) in json.loads(fields.values["page"])["controls"].items()}
    for key, answer in (changes or {}).items():
        name = names[key]
        if answer in fields.options.get(name, ()):
            fields.values |= {name: answer, f"{name}-written": ""}
        else:
            assert f"{name}-written" in fields.values, (key, fields.options.get(name))
            fields.values[f"{name}-written"] = answer
    return press(client, page, **fields.values, **buttons)


def confirm(client, page, changes=None):
    return send(client, page, changes, confirm="")


def press(client, on, /, **fields):
    return client.post(on.request["PATH_INFO"], fields, follow=True)


def finish(client, page):
    """Press Import on a preview, and return the import's account."""
    return press(client, page, **{"import": page.context["preview"].token}).context["account"]
