"""Ask once for what a sheet lacks: its site, its gear, or the owner of its scale cards."""

from contextlib import suppress
from itertools import pairwise

from fieldforms.columns import Code, Column, SiteName
from fieldforms.errors import InputError
from fieldforms.models import FISH, SeasonForm
from fieldforms.reading.cells.values import BLANK_TEXT, normalize_code
from fieldforms.reading.findings import LEAVE_OUT, ImportQuestion
from fieldforms.reading.sheet.lines import Sheet, SheetLine

NOT_RECORDED, OF_THE_SITE = "(not recorded)", "(of the site)"
ANY_SITE = {"captures": "Marking site", "spawning_ground": "Spawning grounds"}
HELD = "held"  # marks a line that waits for an answer, or is left out by one


def fill_missing(form: SeasonForm, sheet: Sheet) -> None:
    """Fill in the texts that a form needs and the sheet's lines lack, asking where necessary."""
    lines = [line for line in sheet.lines[form.table] if "id" not in line.texts]
    if form.table == "scale_ages":
        _assign_card_owners(lines, form, sheet)
    elif form.table == "head_results":
        _split_lab_results(lines, sheet)
    elif "site" in form.columns:
        _fill_sites_down(lines, sheet)
    for column in (column for column in form.columns.values() if column.required):
        if without := [line for line in sheet.lines[form.table] if column.name not in line.texts]:
            _ask_for_required(column, without, form, sheet)
    if form.table == "captures" and lines and not any("gear" in line.texts for line in lines):
        _ask_for_gear(lines, form, sheet)


def _fill_sites_down(lines: list[SheetLine], sheet: Sheet) -> None:
    """Fill blank sites from the line above, if the sheet names a site only where it changes.

    In any other sheet a blank site is a mistake.
    """
    written = [line.texts.get("site") for line in lines]
    if written.count(None) < 2 or not written[0] or any(a and a == b for a, b in pairwise(written)):
        return
    for above, line in pairwise(lines):
        if "site" not in line.texts:
            line.texts["site"] = above.texts["site"]
            sheet.findings.note("A blank site is read as the site above.", line.number)


def _ask_for_required(
    column: Column, lines: list[SheetLine], form: SeasonForm, sheet: Sheet
) -> None:
    label, everywhere = column.label.lower(), len(lines) == len(sheet.lines[form.table])
    question = ImportQuestion(
        key=f"lacks:{form.table}:{column.name}",
        text=f"The file gives no {label}. Which is it?"
        if everywhere
        else f"These rows have no {label}.",
        column=column.name,
        cause=f"A {label} is needed.",
        waits=any(key.startswith("column:") for key in sheet.findings.questions),
    )
    if isinstance(column, SiteName):
        sites = [s for s in sheet.sites.protocol.sites if form.stage in (None, *s.events)]
        question.options, question.write_in = {s.name: s.name for s in sites}, "or a new site"
        gear = lines[0].texts.get("gear", "") if form.table == "captures" else ""
        gear = gear and normalize_code(gear, form.columns["gear"])
        likely = [site for site in sites if site.gear == gear] or sites
        question.suggestion = likely[0].name if everywhere and len(likely) == 1 else ""
        question.presumed = sites[0].name if everywhere and len(sites) == 1 else None
        if everywhere and not sites:
            question.suggestion = ANY_SITE.get(form.table, "")
    elif isinstance(column, Code):
        question.options = column.labels
    else:
        question.write_in = column.label
    if not everywhere:
        question.options[LEAVE_OUT] = "Leave them out"
    absent = everywhere and column.name not in sheet.targets(form.table)
    if absent:
        headings = ", ".join(each.heading for each in list(sheet.columns.values())[:12])
        question.text = f"No column is read as the {label}. Choose one, or give it for every row."
        question.cause = (
            f"There is no {label} column among: {headings}. Give one {label} for every row, or "
            f'name its column, as column."Heading" = "{column.name}".'
        )
    rows = [sheet.parts[0].header_row or 1] if absent else [line.number for line in lines]
    answer = sheet.findings.ask(question, rows)
    if answer and absent:
        sheet.findings.note(f"There is no {label} column, so every row takes {answer}.")
    if (
        answer not in (None, LEAVE_OUT)
        and isinstance(column, SiteName)
        and not sheet.sites.find(answer)
    ):
        with suppress(InputError):  # a name that will not do is asked about with the other sites
            sheet.sites.add(answer)  # whoever names a new site here has said that it is new
    if answer is None and form.table in FISH and everywhere:
        # Nothing is stored while it is open, and with a stand-in the fish can be counted meanwhile.
        answer = next(iter(question.options), str(sheet.sites.protocol.first_day))
    for line in lines:
        line.texts |= {HELD: answer} if answer in (None, LEAVE_OUT) else {column.name: answer}


def _gears(form: SeasonForm) -> dict[str, str]:
    column = form.columns["gear"]
    assert isinstance(column, Code)
    return column.labels


def _ask_for_gear(lines: list[SheetLine], form: SeasonForm, sheet: Sheet) -> None:
    sites = sheet.sites
    gears = {t: sites.gear(sites.find(t)) for t in {line.texts.get("site", "") for line in lines}}
    own = {OF_THE_SITE: "The gear of each row's site"} if all(gears.values()) else {}
    question = ImportQuestion(
        key="lacks:captures:gear",
        text="The file gives no gear. Which is it?",
        options=own | _gears(form) | {NOT_RECORDED: "Not recorded"},
        # A command leaves it blank, so that a folder's rows keep the ids that they have always had.
        presumed=OF_THE_SITE if own and sheet.findings.attended else NOT_RECORDED,
    )
    answer = sheet.findings.ask(question)
    if answer == NOT_RECORDED and "scale_card" in sheet.targets(form.table):
        sheet.findings.warnings.append(
            "These captures have scale cards and no gear. A lab's ages are matched by the gear, so "
            "give one if the scales are still to be read."
        )
    for line in lines if answer not in (None, NOT_RECORDED) else ():
        line.texts["gear"] = gears[line.texts["site"]] if answer == OF_THE_SITE else answer


def _assign_card_owners(lines: list[SheetLine], form: SeasonForm, sheet: Sheet) -> None:
    """Give each line of scale ages either a gear or a site.

    A card belongs to a gear in event 1, or to a tributary in event 2, and never to both.
    """
    sites, gears = sheet.sites, _gears(form)
    owners: dict[tuple[str, str], dict[str, str]] = {}
    for line in lines:
        written = line.texts.pop("gear", ""), line.texts.pop("site", "")
        if written not in owners:
            site = next(filter(None, (sites.find(text) for text in written[::-1] if text)), None)
            named = (normalize_code(text, form.columns["gear"]) for text in written)
            gear = next((each for each in named if each in gears), None)
            events = sites.events(site)
            if site and events != [1] and not (gear and events != [2]):
                owners[written] = {"site": site}
            elif gear := gear or sites.gear(site):
                owners[written] = {"gear": gear}
            else:
                owners[written] = {"site": written[1]} if written[1] else {"gear": written[0]}
        line.texts |= {name: text for name, text in owners[written].items() if text}
    if unowned := [line for line in lines if not line.texts.keys() & {"gear", "site"}]:
        tributaries = [site.name for site in sites.protocol.sites if 2 in site.events]
        question = ImportQuestion(
            key="lacks:scale_ages:owner",
            text="Each gear and each tributary numbers its own cards. Whose are these? If the "
            "fish were stored with no gear, give them one first, or their ages will match none.",
            options=gears | {name: name for name in tributaries},
            column="gear",
            cause="Give the gear of an event-1 card, or the site of an event-2 card.",
        )
        answer = sheet.findings.ask(question, [line.number for line in unowned])
        for line in unowned:
            line.texts[HELD if not answer else "gear" if answer in gears else "site"] = answer


def _split_lab_results(lines: list[SheetLine], sheet: Sheet) -> None:
    """Separate the tag code from the result.

    Labs write the tag code, or else why there is none, in one column. A single figure there is the
    lab's own code for a status, so it is left to be asked about.
    """
    for line in lines:
        texts = line.texts
        figures = texts.get("result", "").replace("-", "")
        if "tag_code" not in texts and figures.isdigit() and len(figures) > 1:
            texts["tag_code"] = texts.pop("result")
        written = texts.get("tag_code", "")
        if any(map(str.isdigit, written)):
            texts.setdefault("result", "tag code")
            if len(written) == 5 and written.isdigit():
                texts["tag_code"] = f"0{written}"
                sheet.findings.note("A tag code of five figures gets its zero back.", line.number)
        elif written and not BLANK_TEXT.fullmatch(written):
            texts.setdefault("result", texts.pop("tag_code"))
