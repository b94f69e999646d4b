"""A report as a list of blocks. Exhibits are numbered as the text first cites them."""

import re
from dataclasses import dataclass, field, replace
from typing import Literal

from analysis.exhibits.drawing.chart import Chart
from analysis.exhibits.drawing.table import Table
from analysis.exhibits.methods.references import Citation
from analysis.report import equations

Series = Literal["Table", "Figure", "Appendix"]
PLURALS = {"Table": "Tables", "Figure": "Figures", "Appendix": "Appendices"}
# A span is embedded in a sentence as its index between two NULs, which no stored text contains.
_PLACEHOLDER = re.compile("\0(\\d+)\0")


@dataclass(frozen=True)
class Label:
    """An exhibit's series and its number within it, as "Table 2"."""

    series: Series
    position: int

    @property
    def prefix(self) -> str:
        return "A" if self.series == "Appendix" else ""

    @property
    def number(self) -> str:
        return f"{self.prefix}{self.position}"

    @property
    def anchor(self) -> str:
        return f"{self.series.lower()}-{self.position}"

    def __str__(self) -> str:
        return f"{self.series} {self.number}"


@dataclass(frozen=True)
class Span:
    """A run of text with one format. One that cites an exhibit has its label."""

    text: str
    cites: Label | None = None
    italic: bool = False
    number_only: bool = False  # as each number of "Tables 2 and 5" is


@dataclass(frozen=True)
class Block:
    """A heading, paragraph, exhibit or other unit of the report.

    For an exhibit, `text` is what goes before its caption. A prompt is for the author to replace.
    """

    kind: Literal[
        "heading", "subheading", "paragraph", "item", "prompt", "formula", "reference", "exhibit"
    ]
    spans: tuple[Span, ...]
    label: Label | None = None
    table: Table | None = None
    chart: Chart | None = None
    new_page: bool = False
    lead_in: bool = False  # a paragraph that introduces the list or formula after it

    @property
    def text(self) -> str:
        return "".join(span.text for span in self.spans)

    @property
    def mathml(self) -> str:
        return equations.mathml(self.text)

    @property
    def caption(self) -> str:
        return self.chart.caption if self.chart else self.table.caption if self.table else ""


@dataclass(frozen=True)
class ContentsLine:
    """A line of the contents. `position` is that of its block."""

    position: int
    text: str
    level: int


@dataclass
class Report:
    """A report under construction. `status` says why it is preliminary, and is empty if final."""

    title: str
    status: str
    provenance: list[str]
    blocks: list[Block] = field(default_factory=list)
    _sentences: list[str] = field(default_factory=list)
    _placeholder_spans: list[Span] = field(default_factory=list)
    _cited: list[Block] = field(default_factory=list)
    _appendices: list[Block] = field(default_factory=list)
    _placed: list[tuple[Label, Table | Chart]] = field(default_factory=list)
    _references: set[str] = field(default_factory=set)

    def heading(self, text: str) -> None:
        self.blocks.append(Block("heading", (Span(text),)))

    def subheading(self, text: str) -> None:
        self.blocks.append(Block("subheading", (Span(text),)))

    def formula(self, text: str) -> None:
        """Append a formula, written in the notation of `analysis.report.equations`."""
        self._append_with_lead_in(Block("formula", (Span(text),)))

    def prompt(self, text: str) -> None:
        """Append a note of what the author must write here."""
        self.blocks.append(Block("prompt", (Span(f"[For the author to write: {text}]"),)))

    def item(self, text: str) -> None:
        self._append_with_lead_in(Block("item", self._spans(text)))

    def italic(self, text: str) -> str:
        """Return a placeholder that sets this text in italics within a sentence."""
        return self._placeholder(Span(text, italic=True))

    def write(self, *sentences: str) -> None:
        """Add sentences to the current paragraph, skipping empty ones."""
        self._sentences += filter(None, sentences)

    def paragraph(self, *sentences: str) -> None:
        """Add sentences to the current paragraph, and end it."""
        self.write(*sentences)
        self.end_paragraph()

    def end_paragraph(self) -> None:
        """Append the current paragraph, and then the exhibits that it is the first to cite."""
        if text := " ".join(self._sentences):
            self.blocks.append(Block("paragraph", self._spans(text)))
        self.blocks += self._cited
        self._sentences, self._cited = [], []

    def cite(self, *exhibits: Table | Chart | None, appendices: tuple[Table, ...] = ()) -> str:
        """Place the non-empty exhibits, and return a citation such as " (Table 2; Figure 1)"."""
        labels = [
            self._place("Table" if isinstance(each, Table) else "Figure", each)
            for each in filter(None, exhibits)
        ]
        labels += [self._place("Appendix", table) for table in appendices if table]
        named = [
            self._name(sorted(same, key=lambda label: label.position))
            for series in PLURALS
            if (same := {label for label in labels if label.series == series})
        ]
        return f" ({'; '.join(named)})" if named else ""

    def refer(self, citation: Citation) -> str:
        """Add a publication to the references, and return the words that cite it."""
        self._references.add(citation.entry)
        return citation.text

    def place_references(self) -> None:
        if self._references:
            self.heading("References cited")
        self.blocks += [Block("reference", (Span(entry),)) for entry in sorted(self._references)]

    def place_appendices(self) -> None:
        if self._appendices:
            self.blocks.append(Block("heading", (Span("Appendices"),), new_page=True))
        self.blocks += self._appendices
        self._appendices = []

    def contents(self, series: Series | None = None) -> list[ContentsLine]:
        """Return the contents lines of the headings, or of the exhibits in one series."""
        if series:
            return [
                ContentsLine(position, block.text + block.caption, 1)
                for position, block in enumerate(self.blocks)
                if block.label and block.label.series == series
            ]
        levels = {"heading": 1, "subheading": 2}
        return [
            ContentsLine(position, block.text, levels[block.kind])
            for position, block in enumerate(self.blocks)
            if block.kind in levels
        ]

    def _append_with_lead_in(self, block: Block) -> None:
        """Append a block, and mark a paragraph just before it as its lead-in."""
        if self.blocks and self.blocks[-1].kind == "paragraph":
            self.blocks[-1] = replace(self.blocks[-1], lead_in=True)
        self.blocks.append(block)

    def _place(self, series: Series, exhibit: Table | Chart) -> Label:
        """Return an exhibit's label, placing it unless an equal one is in the series already."""
        earlier = [(label, each) for label, each in self._placed if label.series == series]
        if label := next((label for label, each in earlier if each == exhibit), None):
            return label
        label = Label(series, len(earlier) + 1)
        self._placed.append((label, exhibit))
        table, chart = (exhibit, None) if isinstance(exhibit, Table) else (None, exhibit)
        block = Block("exhibit", (Span(f"{label}.—"),), label, table, chart)
        (self._appendices if series == "Appendix" else self._cited).append(block)
        return label

    def _name(self, labels: list[Label]) -> str:
        """Name exhibits of one series, as "Table 2", "Tables 2 and 5" or "Tables 2–4"."""
        if len(labels) == 1:
            return self._placeholder(Span(str(labels[0]), labels[0]))
        *most, last = (
            self._placeholder(Span(label.number, label, number_only=True)) for label in labels
        )
        plural = self._placeholder(Span(PLURALS[labels[0].series]))
        if len(labels) > 2 and labels[-1].position - labels[0].position == len(most):
            return f"{plural} {most[0]}–{last}"
        return f"{plural} {', '.join(most)} and {last}"

    def _placeholder(self, span: Span) -> str:
        self._placeholder_spans.append(span)
        return f"\0{len(self._placeholder_spans) - 1}\0"

    def _spans(self, text: str) -> tuple[Span, ...]:
        # A citation that follows brackets goes inside them.
        parts = enumerate(_PLACEHOLDER.split(text.replace(") (\0", "; \0")))
        return tuple(
            self._placeholder_spans[int(part)] if i % 2 else Span(part) for i, part in parts if part
        )
