"""Parse a column of sites, and ask about names that the season does not have."""

import re
from difflib import get_close_matches

from fieldforms.columns.base import quoted
from fieldforms.errors import InputError
from fieldforms.protocol import fold
from fieldforms.reading.cells.sites import Sites, site_key
from fieldforms.reading.cells.values import BLANK_TEXT, ParsedCell, ParsedCells, RowsByText
from fieldforms.reading.findings import EACH, LEAVE_OUT, NEW, Findings, ImportQuestion

MAX_SEPARATE_QUESTIONS = 2


def parse_sites(column: str, rows: RowsByText, sites: Sites, findings: Findings) -> ParsedCells:
    """Return the site that each text of a column means, asking about unknown names."""
    unknown = [text for text in rows if not sites.find(text) and not _is_nothing(text)]
    asking = (findings.attended and not _is_first_list(sites)) or "new sites" in findings.answers
    together = unknown if asking and len(unknown) > MAX_SEPARATE_QUESTIONS else []
    parsed_cells: ParsedCells = {}
    # The commonest spelling of a new site becomes its name.
    for text in sorted(rows, key=lambda text: -len(rows[text])):
        name = sites.find(text)
        if not name and column == "marked_at" and _is_nothing(text):
            parsed_cells[text] = ParsedCell()
            continue
        name = name or _ask_about_site(text, column, rows[text], together, sites, findings)
        if name is None or name == LEAVE_OUT:
            parsed_cells[text] = name
        elif fold(text) == fold(name):
            parsed_cells[text] = ParsedCell({column: name})
        else:
            note = f"The site {quoted(text)} is read as {name}."
            parsed_cells[text] = ParsedCell({column: name}, note=note)
    return parsed_cells


def _ask_about_site(
    text: str, column: str, rows: list[int], together: list[str], sites: Sites, findings: Findings
) -> str | None:
    """Ask about an unknown name, and return its site, or LEAVE_OUT, or None if unanswered.

    The names in `together` share one question.
    """
    names = list(dict.fromkeys(sites.names.values()))
    figures = re.findall(r"\d+", text)
    by_key = {site_key(name): name for name in names if re.findall(r"\d+", name) == figures}
    close = get_close_matches(site_key(text), by_key, 1, cutoff=0.9)
    likely = close or [key for key in by_key if key.startswith(site_key(text))]
    question = ImportQuestion(
        key=f"site:{fold(text)[:100]}",
        text=f"{quoted(text)} is not a site of this season. Which is it?",
        options={NEW: "A new site", LEAVE_OUT: "None: leave its rows out"}
        | {name: name for name in names},
        suggestion=by_key[likely[0]] if len(likely) == 1 else "" if _is_nothing(text) else NEW,
        presumed=NEW if _is_first_list(sites) and not (likely or _is_nothing(text)) else None,
        unattended_answer=None if _is_nothing(text) else NEW,
        column=column,
    )
    answer: str | None = EACH
    if text in together and question.suggestion == NEW and question.key not in findings.answers:
        answer = findings.ask(_question_about_all(together), rows)
    if answer == EACH:
        answer = findings.ask(question, rows)
    if close and not findings.attended:
        findings.warnings.append(
            f"{quoted(text)} and {quoted(by_key[close[0]])} are taken for two sites. If they "
            "are one, list it in season.toml with the other among its `spellings`."
        )
    try:
        # An unanswered name is added too, so that the next can be asked if it is the same.
        name = sites.add(text) if answer in (NEW, None) else answer
    except InputError as error:
        findings.ask(question)
        findings.refuse(question.key, str(error))
        return None
    return name if answer else None


def _is_first_list(sites: Sites) -> bool:
    """Return whether the protocol has no site for one of its events, so that names must be new."""
    return not {1, 2} <= {event for site in sites.protocol.sites for event in site.events}


def _is_nothing(text: str) -> bool:
    return bool(BLANK_TEXT.fullmatch(text)) or text in ("NE", "?")


def _question_about_all(names: list[str]) -> ImportQuestion:
    listed = ", ".join(map(quoted, names[:12])) + (" and more" if names[12:] else "")
    return ImportQuestion(
        key="new sites",
        text=f"{len(names):,} names are not sites of this season: {listed}. What are they?",
        options={NEW: "New sites", LEAVE_OUT: "None: leave their rows out", EACH: "Ask about each"},
        suggestion=NEW,
        column="site",
    )
