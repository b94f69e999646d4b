"""The answers to a file's questions, as the `[[import]]` blocks of season.toml.

A block is for one table. There may be many, so that lines can always be pasted at the end.
"""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from fieldforms.errors import InputError
from fieldforms.models import FISH, FORMS, forms_under
from fieldforms.protocol import Protocol, fold
from fieldforms.reading.findings import EVERY_VALUE, IN_COMMENT, NO_TARGET, Findings, ImportQuestion
from fieldforms.reading.headings import heading_key, targets

SHEET = "sheet"
# Each kind of question, and how many names follow it in a key.
KINDS = {"column": 1, "keep": 1, "code": 2, "cell": 2, "unreadable": 1, "lacks": 1}
KINDS |= {"site": 1, "event": 1, "event at": 1}
KINDS |= dict.fromkeys((SHEET, "year", "typed year", "other years", "date order"), 0)
KINDS |= dict.fromkeys(("age notation", "untagged", "unmarked with a tag", "no class"), 0)
KINDS |= dict.fromkeys(("new sites", "copied ids", "gone", "apart"), 0)
KINDS |= dict.fromkeys(("short lengths", "never released", "all marked"), 0)
KINDS |= dict.fromkeys(("tag loss in comments", "deaths in comments"), 0)
FORM_KINDS = ("column", "code", "cell", "unreadable", "lacks")  # their keys name its table
WHERE = "season.toml, import"


def read_answers(blocks: Any, protocol: Protocol) -> dict[str, dict[str, str]]:
    """Parse the blocks into each table's answers, by question key.

    A later answer replaces an earlier one.
    """
    if not isinstance(blocks, list) or not all(isinstance(block, dict) for block in blocks):
        raise InputError(f"{WHERE}: begin each table's answers with a line [[import]].")
    answers: dict[str, dict[str, str]] = {}
    for block in blocks:
        table = block.get("table")
        if not isinstance(table, str) or table not in FORMS:
            raise InputError(f'{WHERE}: each block needs a table, as table = "captures".')
        for path, answer in _leaves({k: v for k, v in block.items() if k != "table"}):
            key = _question_key(path, table)
            if key.startswith("column:") and answer:
                form = forms_under(protocol)[key.split(":")[1]]
                if answer not in (possible := [*targets(form), *NO_TARGET]):
                    where, listed = f"{WHERE}, {'.'.join(path)}", ", ".join(possible)
                    raise InputError(f'{where}: "{answer}" is not one of {listed}.')
            answers.setdefault(table, {})[key] = answer
    return answers


def _leaves(section: Mapping[str, Any], *above: str) -> Iterator[tuple[list[str], str]]:
    """Yield the path and text of each value in nested TOML tables.

    A list becomes one text, with an item on each line.
    """
    for name, value in section.items():
        if isinstance(value, dict):
            yield from _leaves(value, *above, name)
        else:
            values = value if isinstance(value, list) else [value]
            yield [*above, name], "\n".join(map(str, values))


def _question_key(path: list[str], table: str) -> str:
    """Return the key of the question that a dotted TOML path answers."""
    kind, *names = path
    kind = kind.replace("_", " ")
    if kind == "unreadable" and not names:
        return kind
    if kind in FORM_KINDS and len(names) > KINDS[kind] and names[0] in FISH:
        table = names.pop(0)  # the other form of a sheet of both events
    if KINDS.get(kind) != len(names):
        raise InputError(
            f"{WHERE}, {'.'.join(path)}: there is no such answer. The kinds are "
            f"{', '.join(kind.replace(' ', '_') for kind in KINDS)}."
        )
    if kind in ("column", "keep"):
        nth = re.fullmatch(r"(.*) \[(\d+)\]", names[0])
        names = [f"{heading_key(nth[1])} {nth[2]}" if nth else heading_key(names[0])]
    elif kind in ("site", "event"):
        names = [fold(names[0])]
    return ":".join([kind, *([table] if kind in FORM_KINDS else []), *names])


def answers_as_toml_block(table: str, findings: Findings, more: Mapping[str, str]) -> str:
    """Return every answer that the reading used as a block, or "" if there is none."""
    asked = {key: q.answer for key, q in findings.questions.items() if q.answer}
    answers = {**more, **findings.chosen, **asked}
    lines = (_toml_line(key, answer, table, findings) for key, answer in answers.items())
    return _toml_block(table, lines)


def suggested_toml_block(table: str, findings: Findings, limit: int) -> str:
    """Return a block to paste, with the likeliest answer to each open question that takes one."""
    asked = [q for q in findings.open_questions if q.options or q.write_in][:limit]
    return _toml_block(table, (_suggested_line(question, table, findings) for question in asked))


def _toml_block(table: str, lines: Iterable[str]) -> str:
    body = "".join(f"{line}\n" for line in lines)
    return body and f'[[import]]\ntable = "{table}"\n{body}'


def _suggested_line(question: ImportQuestion, table: str, findings: Findings) -> str:
    """Return a question's TOML line, with the other options in a comment."""
    options = list(question.options)
    likely = question.suggestion
    if not likely and not (question.needs_a_choice or question.key.startswith("code:")):
        only = options[0] if len(options) == 1 and not question.several else ""
        likely = IN_COMMENT if IN_COMMENT in options else only
    if question.key.startswith("column:"):
        options = [*NO_TARGET]
    others = [_toml_string(each) for each in options if each not in likely.split("\n")][:8]
    others += [_toml_string(EVERY_VALUE)] if question.several else []
    line = _toml_line(question.key, likely, table, findings)
    if question.write_in:
        others.append("write it in")
    return f"{line}  # {'or' if likely else 'choose:'} {', '.join(others)}" if others else line


def _toml_line(key: str, answer: str, table: str, findings: Findings) -> str:
    """Format one answer as a TOML line, the inverse of `_question_key`."""
    kind = key.partition(":")[0]
    names = key.split(":", KINDS[kind] + (kind in FORM_KINDS))[1:]
    if kind in ("column", "keep"):
        names[-1] = findings.headings.get(names[-1], names[-1])
    if kind in FORM_KINDS and names[:1] == [table]:
        del names[0]
    path = [name if re.fullmatch(r"[A-Za-z_]+", name) else _toml_string(name) for name in names]
    values = ", ".join(map(_toml_string, answer.split("\n")))
    value = f"[{values}]" if kind == "keep" and answer != EVERY_VALUE else _toml_string(answer)
    return f"{'.'.join([kind.replace(' ', '_'), *path])} = {value}"


def _toml_string(text: str) -> str:
    """Quote a text as a TOML string.

    A JSON string is a TOML string, except for the control character DEL.
    """
    return json.dumps(text, ensure_ascii=False).replace("\x7f", r"\u007f")
