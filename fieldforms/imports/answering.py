"""Save the answers that an import's mapping page and preview send back."""

import json
from collections.abc import Mapping
from contextlib import suppress

from fieldforms.imports.choosing import FORM
from fieldforms.imports.drafts import Draft
from fieldforms.imports.plan import GONE
from fieldforms.imports.preview import OVERLAP
from fieldforms.reading.answers import SHEET


def take_answers(posted: Mapping[str, object], draft: Draft) -> None:
    """Save the answers from a draft's page.

    The mapping page sends the answers that it was drawn from, and what each control showed. So the
    outcome is what is on that screen, whatever was sent meanwhile.
    """
    if "page" in posted:
        answers, drawn_for = _answers_on_page(posted)
        moved = [key for key in drawn_for if answers.get(key, drawn_for[key]) != drawn_for[key]]
        if SHEET in moved:
            answers = {SHEET: answers.get(SHEET, "")}  # the rest were about another sheet
        draft.answers, draft.confirmed = answers, "confirm" in posted and not moved
        draft.leading = [] if moved else draft.leading
    elif "columns" in posted:
        draft.confirmed = False
    elif OVERLAP in posted:
        draft.answers |= {OVERLAP: str(posted[OVERLAP])[:2000], GONE: ""}
    elif GONE in posted:
        draft.answers[GONE] = str(posted[GONE])[:10]
    draft.save()


def _answers_on_page(posted: Mapping[str, object]) -> tuple[dict[str, str], dict[str, str]]:
    """Return the answers on a mapping page, and the sheet and form that it was drawn for."""
    answers: dict[str, str] = {}
    drawn_for: dict[str, str] = {}
    with suppress(ValueError, TypeError, LookupError, AttributeError, RecursionError):
        page = json.loads(str(posted["page"]))
        answers |= {key: str(answer) for key, answer in page["answers"].items()}
        drawn_for = {key: str(page[key]) for key in (FORM, SHEET)}
        for name, (key, unchanged) in page["controls"].items():
            answer = str(posted.get(f"{name}-written", "")).strip() or str(posted.get(name, ""))
            if answer and answer != unchanged:
                answers[str(key)] = answer[:200]
    return {k.replace("\0", ""): v.replace("\0", "") for k, v in answers.items()}, drawn_for
