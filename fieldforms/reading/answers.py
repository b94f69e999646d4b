"""The answers to a file's questions, as the `[[import]]` blocks of season.toml.

A block is for one table, or for one of its files. There may be many, so that lines can always be
pasted at the end.
"""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from fieldforms.errors import InputError
from fieldforms.models import FISH, FORMS, forms_under
from fieldforms.protocol import Protocol, fold
from fieldforms.reading.findings import (
    EVERY_VALUE,
    KEEP,
    LEAVE_OUT,
    NO_TARGET,
    Findings,
    ImportQuestion,
)
from fieldforms.reading.headings import heading_key, targets

SHEET = "sheet"
# Each kind of question, and how many names follow it in a key.
KINDS = {"column": 1, "value": 2, "keep": 1, "code": 2, "cell": 2, "unreadable": 1, "lacks": 1}
KINDS |= {"site": 1, "event": 1, "event at": 1}
KINDS |= dict.fromkeys((SHEET, "year", "typed year", "other years", "date order"), 0)
KINDS |= dict.fromkeys(("age notation", "untagged", "unmarked with a tag", "no class"), 0)
KINDS |= dict.fromkeys(("new sites", "copied ids", "gone", "apart", "short lengths"), 0)
KINDS |= dict.fromkeys(("never released", "all marked", "repeated tags", "tag words"), 0)
KINDS |= dict.fromkeys(("extra cells", "tagged counts", "long comments"), 0)
KINDS |= dict.fromkeys(("tag loss in comments", "deaths in comments"), 0)
FORM_KINDS = ("column", "code", "cell", "unreadable", "lacks")  # their keys name its table
HEADING_KINDS = ("column", "value", "keep")  # their keys name a column of the file
WHERE = "season.toml, import"
MAX_OPTIONS_PRINTED = 8

# By table and file, and then by question key. A file of "" stands for all of the table's.
Answers = dict[tuple[str, str], dict[str, str]]


def read_answers(blocks: Any, protocol: Protocol) -> Answers:
    """Parse the blocks into answers. A later answer replaces an earlier one."""
    if not isinstance(blocks, list) or not all(isinstance(block, dict) for block in blocks):
        raise InputError(f"{WHERE}: begin each table's answers with a line [[import]].")
    answers: Answers = {}
    for block in map(dict, blocks):
        table, file = block.pop("table", None), str(block.pop("file", ""))
        if not isinstance(table, str) or table not in FORMS:
            raise InputError(f'{WHERE}: each block needs a table, as table = "captures".')
        for path, answer in _leaves(block):
            key = _question_key(path, table)
            if key.startswith("value:") and ":" in answer:
                target, _, text = answer.partition(":")
                answer = f"{target.strip().lower()}: {text.strip()}"
            if answer and (problem := _problem_with(key, answer, table, protocol)):
                raise InputError(f'{WHERE}, {".".join(path)}: "{answer}" {problem}.')
            answers.setdefault((table, file), {})[key] = answer
    return answers


def _problem_with(key: str, answer: str, table: str, protocol: Protocol) -> str:
    """Return what is wrong with the meaning given to a column or a value, or "" if nothing is."""
    kind, forms = key.partition(":")[0], forms_under(protocol)
    if kind == "column" and answer not in (known := targets(forms[key.split(":")[1]]) | NO_TARGET):
        return f"is not one of {', '.join(known)}"
    if kind == "value" and answer not in (KEEP, LEAVE_OUT):
        target, _, text = answer.partition(": ")
        if not (text and target in targets(forms[table])):
            return f'is not "{KEEP}", "{LEAVE_OUT}", or a role in {table} and its text, as "sex: F"'
    return ""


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
    if kind in HEADING_KINDS:
        nth = re.fullmatch(r"(.*) \[(\d+)\]", names[0])
        names[0] = f"{heading_key(nth[1])} {nth[2]}" if nth else heading_key(names[0])
    elif kind in ("site", "event"):
        names = [fold(names[0])]
    return ":".join([kind, *([table] if kind in FORM_KINDS else []), *names])


def split_key(key: str) -> tuple[str, list[str]]:
    """Return the kind of a question's key, and the names that follow it."""
    kind = key.partition(":")[0]
    return kind, key.split(":", KINDS.get(kind, 0) + (kind in FORM_KINDS))[1:]


def answers_as_toml_block(table: str, findings: Findings, more: Mapping[str, str]) -> str:
    """Return every answer that the reading used as a block, or "" if there is none."""
    asked = {key: q.answer for key, q in findings.questions.items() if q.answer}
    answers = {**more, **findings.chosen, **asked}
    return _toml_block(table, "", (_toml_line(*each, table, findings) for each in answers.items()))


def suggested_toml_block(table: str, file: str, findings: Findings, limit: int) -> str:
    """Return a block to paste, with a line for each open question."""
    asked = findings.open_questions[:limit]
    return _toml_block(table, file, (n for q in asked for n in _lines_for(q, table, findings)))


def _toml_block(table: str, file: str, lines: Iterable[str]) -> str:
    body = "".join(f"{line}\n" for line in lines)
    scope = f"file = {_toml_string(file)}\n" if file else ""
    return body and f'[[import]]\ntable = "{table}"\n{scope}{body}'


def _lines_for(question: ImportQuestion, table: str, findings: Findings) -> Iterator[str]:
    """Yield a question's TOML lines, each with its options in a comment."""
    options, values = list(question.options), question.values
    lines = {f"{question.key}:{value}": likely for value, likely in values.items()}
    if question.key.startswith("keep:"):  # one line, however many species or years there are
        kept = [value for value in values if values[value] == KEEP and all(values.values())]
        lines, options = {question.key: "\n".join(kept)}, [*values][: MAX_OPTIONS_PRINTED - 1]
        options.append(EVERY_VALUE)
    for key, likely in (lines or {question.key: question.suggestion}).items():
        others = [_toml_string(each) for each in options if each not in likely.split("\n")]
        others = others[:MAX_OPTIONS_PRINTED] + (["write it in"] if question.write_in else [])
        comment = f"  # {'or' if likely else 'choose:'} {', '.join(others)}" if others else ""
        yield _toml_line(key, likely, table, findings) + comment


def _toml_line(key: str, answer: str, table: str, findings: Findings) -> str:
    """Format one answer as a TOML line, the inverse of `_question_key`."""
    kind, names = split_key(key)
    if kind in HEADING_KINDS:
        place = kind in FORM_KINDS
        names[place] = findings.headings.get(names[place], names[place])
    if kind in FORM_KINDS and names[:1] == [table]:
        del names[0]
    path = [name if re.fullmatch(r"[A-Za-z_]+", name) else _toml_string(name) for name in names]
    values = ", ".join(map(_toml_string, answer.split("\n")))
    listed = kind == "keep" and answer not in ("", EVERY_VALUE)
    return f"{'.'.join([kind.replace(' ', '_'), *path])} = {f'[{values}]' if listed else values}"


def _toml_string(text: str) -> str:
    """Quote a text as a TOML string.

    A JSON string is a TOML string, except for the control character DEL.
    """
    return json.dumps(text, ensure_ascii=False).replace("\x7f", r"\u007f")
