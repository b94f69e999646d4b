"""Query strings, checked: a filter that was passed over would give the wrong rows."""

import re
from collections.abc import Collection
from difflib import get_close_matches
from typing import Any, ClassVar

from rest_framework import serializers
from rest_framework.request import Request


class CheckedQuery(serializers.Serializer[Any]):
    """The parameters of a route."""

    blank_means_absent: ClassVar[set[str]] = set()

    @classmethod
    def read(cls, request: Request, **context: Any) -> dict[str, Any]:
        """The checked values. Anything misspelt, repeated, blank or unreadable is a 400.

        A name that is nothing like a parameter is passed over: clients add them to beat caches.
        """
        blank = cls(context=context)
        given, errors = {}, {}
        for name, values in request.query_params.lists():
            if name in cls.blank_means_absent and values == [""]:
                continue
            if name not in blank.fields:
                if blank._was_meant(name.lower()):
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

    def not_taken(self) -> Collection[str]:
        """Names that a client might expect this route to filter by."""
        return ()

    def _was_meant(self, name: str) -> bool:
        """Whether an unknown name has a word of a parameter, or nearly a filter's spelling."""
        words = set("_".join(self.fields.keys()).split("_"))
        near = get_close_matches(name, [*self.fields, *self.not_taken()], cutoff=0.75)
        return bool(near or words.intersection(re.split("[^a-z]+", name)))
