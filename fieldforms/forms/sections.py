"""The base class of the protocol's forms."""

from collections.abc import Iterator
from typing import Any, ClassVar

from django import forms


class SectionedForm(forms.Form):
    """A form whose fields are shown in titled sections.

    A field's name is its path in the settings, joined by `__`.
    """

    #: Under each title, how the names of its fields begin.
    SECTIONS: ClassVar[dict[str, tuple[str, ...]]]

    @classmethod
    def initial_from(cls, settings: dict[str, Any]) -> dict[str, Any]:
        """Return the form's initial values, with nested settings under their `__` names."""
        initial = dict(settings)
        for name in cls.base_fields:
            section, _, key = name.partition("__")
            if key:
                initial[name] = settings[section].get(key)
        return initial

    def sections(self) -> Iterator[tuple[str, list[forms.BoundField]]]:
        """Yield each section's title and fields."""
        for title, starts in self.SECTIONS.items():
            yield title, [field for field in self if field.name.startswith(starts)]
