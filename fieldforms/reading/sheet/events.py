"""Decide which event each fish belongs to, since one sheet may hold both."""

from fieldforms.columns.base import quoted
from fieldforms.models import FISH, FORMS, SeasonForm
from fieldforms.reading.cells.sites import Sites
from fieldforms.reading.cells.values import SYNONYMS
from fieldforms.reading.columns.file_columns import FileColumn, Texts
from fieldforms.reading.findings import LEAVE_OUT, MAX_STRAY_ROWS, Findings, ImportQuestion

EVENTS = {"1": "captures", "2": "spawning_ground"}
OPTIONS = {table: FORMS[table].title for table in FISH} | {LEAVE_OUT: "Leave them out"}


class EventSorter:
    def __init__(
        self, form: SeasonForm, columns: dict[str, FileColumn], sites: Sites, findings: Findings
    ) -> None:
        self.form, self.columns, self.sites, self.findings = form, columns, sites, findings
        self._sites_met: dict[str, tuple[str | None, list[int]]] = {}

    def table_of(self, number: int, texts: Texts) -> str | None:
        """Return the table for a row, going by its event column or else by its site.

        The result may be LEAVE_OUT, or None while a question waits for its answer.
        """
        if written := texts.get("event", "").casefold():
            return _table_named(written) or self._ask_about_the_name(written, number)
        if "site" not in texts:
            return self.form.table
        site, events = self._site_and_events(texts["site"])
        if not events or self.form.stage in events:
            return self.form.table
        return self._ask_about_the_site(texts["site"], f"{site}", events[0], number)

    def _ask_about_the_name(self, written: str, number: int) -> str | None:
        question = ImportQuestion(
            key=f"event:{written[:100]}",
            text=f"Which event is {quoted(written)}?",
            options=OPTIONS,
            column="event",
        )
        return self.findings.ask(question, [number])

    def _ask_about_the_site(self, written: str, site: str, event: int, number: int) -> str | None:
        ours, other = self.form.table, EVENTS[str(event)]
        sites = (column for column in self.columns.values() if column.target == "site")
        many = any(column.values.counts[written] > MAX_STRAY_ROWS for column in sites)
        question = ImportQuestion(
            key=f"event at:{site}",
            text=f"{site} is a site of event {event}. Which form do its fish belong on?",
            options=OPTIONS,
            warning=f"{site} is a site of the other event, but its fish stay on this form.",
            # With no file of the other event, this may well be a sheet of both.
            unattended_answer=None if many and not self.findings.tags_of(other) else ours,
        )
        return self.findings.ask(question, [number])

    def _site_and_events(self, written: str) -> tuple[str | None, list[int]]:
        if written not in self._sites_met:
            site = self.sites.find(written)
            self._sites_met[written] = site, self.sites.events(site)
        return self._sites_met[written]


def _table_named(written: str) -> str | None:
    return EVENTS.get(SYNONYMS["event"].get(written, written.removesuffix(".0")))
