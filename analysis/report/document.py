"""A report as a list of blocks. Tables and figures are numbered as the text first cites them."""

from dataclasses import dataclass, field
from typing import Literal

from analysis.exhibits.chart import Chart
from analysis.exhibits.table import Table


@dataclass(frozen=True)
class Block:
    """For a table or a figure, `text` is the label before its caption."""

    kind: Literal["heading", "subheading", "paragraph", "formula", "reference", "table", "figure"]
    text: str
    table: Table | None = None
    chart: Chart | None = None


@dataclass
class Report:
    """`status` is empty for a final report, and otherwise says why it is preliminary."""

    title: str
    status: str
    provenance: list[str]
    blocks: list[Block] = field(default_factory=list)
    _sentences: list[str] = field(default_factory=list)
    _cited: list[Block] = field(default_factory=list)

    def heading(self, text: str) -> None:
        self.blocks.append(Block("heading", text))

    def subheading(self, text: str) -> None:
        self.blocks.append(Block("subheading", text))

    def formula(self, text: str) -> None:
        self.blocks.append(Block("formula", text))

    def write(self, *sentences: str) -> None:
        """Add to the paragraph in hand."""
        self._sentences += filter(None, sentences)

    def paragraph(self, *sentences: str) -> None:
        self.write(*sentences)
        self.end_paragraph()

    def end_paragraph(self) -> None:
        """Place what was written, and after it the exhibits that it cites."""
        if text := " ".join(self._sentences):
            self.blocks.append(Block("paragraph", text.replace(") (Table", "; Table")))
        self.blocks += self._cited
        self._sentences, self._cited = [], []

    def cite(self, *exhibits: Table | Chart | None) -> str:
        """Place those that have content, and give " (Table 2; Figure 1)" for a sentence."""
        numbers: dict[str, list[int]] = {}
        for exhibit in filter(None, exhibits):
            kind: Literal["table", "figure"] = "table" if isinstance(exhibit, Table) else "figure"
            number = 1 + sum(block.kind == kind for block in self.blocks + self._cited)
            numbers.setdefault(kind.capitalize(), []).append(number)
            label = f"{kind.capitalize()} {number}.—"
            if isinstance(exhibit, Table):
                self._cited.append(Block(kind, label, table=exhibit))
            else:
                self._cited.append(Block(kind, label, chart=exhibit))
        labels = [
            f"{name} {each[0]}" if len(each) == 1 else f"{name}s {each[0]}–{each[-1]}"
            for name, each in numbers.items()
        ]
        return f" ({'; '.join(labels)})" if labels else ""
