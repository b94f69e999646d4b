"""A table for the page: its columns sized to their text, and continued below if it is too wide."""

from analysis.exhibits.drawing.table import Table
from analysis.report.word import markup
from analysis.report.word.pagination import Strip, text_strips
from analysis.report.word.styles import PAGE_WIDTH, STYLES

TEXT = STYLES["Table Text"]
MARGIN = 3  # on each side of a cell
INDENT = 6  # of words that follow a column of numbers
BOLD_WIDER = 1.1
RULE = 0.5
MOST_ROWS_KEPT_TOGETHER = 20
FEWEST_ROWS_ON_A_PAGE = 4
LONGEST_UNBROKEN = 110

Line = tuple[list[str], str]
"""A row's texts, and its kind."""


def table_markup(table: Table) -> tuple[str, list[Strip]]:
    """With its notes."""
    lines: list[Line] = [(list(table.columns), "heading")]
    lines += [([cell.text for cell in row.cells], row.kind) for row in table.rows]
    needs = [_needs(table, lines, column) for column in range(len(table.columns))]
    xml, strips = "", list[Strip]()
    parts = _parts(table, [least for least, _ in needs])
    for columns in parts:
        notes = table.notes if columns is parts[-1] else []
        widths = dict(zip(columns, _widths([needs[c] for c in columns]), strict=True))
        grid, rows = _grid(table, lines, widths, noted=bool(notes))
        xml, strips = xml + grid, strips + rows
        for left, note in zip(reversed(range(len(notes))), notes, strict=True):
            layout = markup.KEEP_WITH_NEXT if left else ""
            xml += markup.paragraph("Table Note", markup.run(note), layout)
            strips += text_strips("Table Note", note, with_next=bool(left))
        xml += markup.paragraph("Table End", "")
        strips += text_strips("Table End", "")
    return xml, strips


def _indent(table: Table, column: int) -> int:
    return INDENT if column and table.is_numeric(column - 1) and not table.is_numeric(column) else 0


def _needs(table: Table, lines: list[Line], column: int) -> tuple[float, float]:
    """The least width that breaks no word or number, and the width that wraps no cell."""
    cells = {(texts[column], kind) for texts, kind in lines[1:] if kind != "panel"}
    whole = max((_width(text, kind) for text, kind in cells), default=0)
    words = [
        _width(word, kind)
        for text, kind in {*cells, (lines[0][0][column], "")}
        for word in text.split(" ")
    ]
    least = min(max(words), LONGEST_UNBROKEN)
    if table.is_numeric(column):
        least = max(least, min(whole, LONGEST_UNBROKEN))
    padding = 2 * MARGIN + 1 + _indent(table, column)
    return least + padding, max(least, whole) + padding


def _width(text: str, kind: str) -> float:
    return TEXT.width(text) * (BOLD_WIDER if kind in ("total", "panel") else 1)


def _parts(table: Table, least: list[float]) -> list[list[int]]:
    """The columns of each part, which all begin with the first of the labels."""
    labels = list(range(min(table.labels, 2, len(least))))
    parts = [[*labels]]
    for column in range(len(labels), len(least)):
        if sum(least[each] for each in [*parts[-1], column]) > PAGE_WIDTH:
            parts.append([*labels])
        parts[-1].append(column)
    return parts


def _widths(needs: list[tuple[float, float]]) -> list[float]:
    least, most = (sum(each) for each in zip(*needs, strict=True))
    if most <= PAGE_WIDTH:
        return [whole + (PAGE_WIDTH - most) / len(needs) for _, whole in needs]
    # Less than in proportion, so that one long remark does not squeeze every other column.
    wants = [(whole - low) ** 0.85 for low, whole in needs]
    spare = (PAGE_WIDTH - least) / (sum(wants) or 1)
    return [low + spare * want for (low, _), want in zip(needs, wants, strict=True)]


def _grid(
    table: Table, lines: list[Line], widths: dict[int, float], *, noted: bool
) -> tuple[str, list[Strip]]:
    rows, strips = [], list[Strip]()
    short = len(lines) <= MOST_ROWS_KEPT_TOGETHER and table.labels < len(table.columns)
    for number, (texts, kind) in enumerate(lines):
        last = number == len(lines) - 1
        # A row with no label of its own continues the one above, and so does a total.
        continued = (
            noted if last else not lines[number + 1][0][0] or lines[number + 1][1] == "total"
        )
        near_an_end = min(number + 1, len(lines) - number - 1) < FEWEST_ROWS_ON_A_PAGE
        held = (short or near_an_end) and not last
        with_next = continued or held or kind in ("heading", "panel")
        sides = ["top"] if kind != "plain" else []
        sides += ["bottom"] if kind == "heading" or last else []
        cells, height = [], 1
        for column, width in {0: PAGE_WIDTH}.items() if kind == "panel" else widths.items():
            span = len(widths) if kind == "panel" else 1
            cells.append(_cell(table, column, texts[column], kind, width, span, sides, with_next))
            room = (
                (width - 2 * MARGIN - _indent(table, column)) * TEXT.width("0") / _width("0", kind)
            )
            height = max(height, TEXT.lines(texts[column], room))
        repeats = "<w:tblHeader/>" if kind == "heading" else ""
        rows.append(f"<w:tr><w:trPr><w:cantSplit/>{repeats}</w:trPr>{''.join(cells)}</w:tr>")
        points = height * (TEXT.leading or 0) + TEXT.before + TEXT.after + RULE * len(sides)
        strips.append(Strip(points, with_next=with_next, heading=strips[0].height if strips else 0))
    margins = "".join(f'<w:{side} w:w="{20 * MARGIN}" w:type="dxa"/>' for side in ("left", "right"))
    grid = "".join(f'<w:gridCol w:w="{20 * width:.0f}"/>' for width in widths.values())
    return (
        f'<w:tbl><w:tblPr><w:tblW w:w="{20 * PAGE_WIDTH}" w:type="dxa"/>'
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    ), strips


def _cell(
    table: Table,
    column: int,
    text: str,
    kind: str,
    width: float,
    span: int,
    sides: list[str],
    with_next: bool,
) -> str:
    look = f'<w:tcW w:w="{20 * width:.0f}" w:type="dxa"/>'
    if span > 1:
        look += f'<w:gridSpan w:val="{span}"/>'
    if sides:
        rules = "".join(f'<w:{side} w:val="single" w:sz="4"/>' for side in sides)
        look += f"<w:tcBorders>{rules}</w:tcBorders>"
    if kind == "heading":
        look += '<w:vAlign w:val="bottom"/>'
    layout = markup.KEEP_WITH_NEXT if with_next else ""
    if indent := _indent(table, column):
        layout += f'<w:ind w:left="{20 * indent}"/>'
    style = "Table Number" if table.is_numeric(column) else "Table Text"
    words = markup.run(text, markup.BOLD if kind in ("panel", "total") else "")
    return f"<w:tc><w:tcPr>{look}</w:tcPr>{markup.paragraph(style, words, layout)}</w:tc>"
