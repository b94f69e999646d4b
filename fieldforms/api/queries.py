"""Strict validation of query strings.

A filter that was silently ignored would give the wrong rows.
"""

import re
from collections.abc import Collection
from difflib import get_close_matches
from typing import Any, ClassVar

from rest_framework import serializers
from rest_framework.request import Request


class StrictQuery(serializers.Serializer[Any]):
    """Base serializer for a route's query parameters."""

    blank_means_absent: ClassVar[set[str]] = set()

    @classmethod
    def parse(cls, request: Request, **context: Any) -> dict[str, Any]:
        """Return the request's validated query parameters.

        Anything misspelt, repeated, blank or unreadable is a 400. A name that is nothing like a
        parameter is ignored, since clients add such names to bypass caches.
        """
        blank = cls(context=context)
        given, errors = {}, {}
        for name, values in request.query_params.lists():
            if name in cls.blank_means_absent and values == [""]:
                continue
            if name not in blank.fields:
                if blank._resembles_parameter(name.lower()):
                    takes = ", ".join(blank.fields) or "none"
                    errors[name] = [f"There is no such parameter. This route takes: {takes}."]
            elif len(set(values)) > 1:
                errors[name] = ["Give it only once."]
            elif not values[0].strip():
                errors[name] = ["Give a value, or leave it out."]
            else:
                given[name] = values[0]
        if errors:
            raise serializers.ValidationError(errors)
        query = cls(data=given, context=context)
        query.is_valid(raise_exception=True)
        return dict(query.validated_data)

    def unsupported_names(self) -> Collection[str]:
        """Return names that a client might expect this route to filter by, so as to refuse them."""
        return ()

    def _resembles_parameter(self, name: str) -> bool:
        """Return whether an unknown name shares a word with a parameter, or is close to one."""
        words = set("_".join(self.fields.keys()).split("_"))
        near = get_close_matches(name, [*self.fields, *self.unsupported_names()], cutoff=0.75)
        return bool(near or words.intersection(re.split("[^a-z]+", name)))
