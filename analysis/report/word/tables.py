"""Word tables, with columns sized to their text, and split into parts if too wide."""

from analysis.exhibits.drawing.table import Table
from analysis.report.word import markup
from analysis.report.word.pagination import Box, text_boxes
from analysis.report.word.styles import PAGE_WIDTH, STYLES

TEXT = STYLES["Table Text"]
MARGIN = 3  # on each side of a cell
INDENT = 6  # of words that follow a column of numbers
BOLD_WIDTH_RATIO = 1.1
RULE = 0.5
MAX_ROWS_KEPT_TOGETHER = 20
MIN_ROWS_PER_PAGE = 4
MAX_UNBROKEN_WIDTH = 110

Line = tuple[list[str], str]
"""A row's texts, and its kind."""


def table_markup(table: Table) -> tuple[str, list[Box]]:
    """Return the XML of a table and its notes, and their boxes for pagination."""
    lines: list[Line] = [(list(table.columns), "heading")]
    lines += [([cell.text for cell in row.cells], row.kind) for row in table.rows]
    limits = [_width_limits(table, lines, column) for column in range(len(table.columns))]
    xml, boxes = "", list[Box]()
    parts = _parts(table, [least for least, _ in limits])
    for columns in parts:
        notes = table.notes if columns is parts[-1] else []
        widths = dict(zip(columns, _widths([limits[c] for c in columns]), strict=True))
        grid, rows = _grid(table, lines, widths, noted=bool(notes))
        xml, boxes = xml + grid, boxes + rows
        for left, note in zip(reversed(range(len(notes))), notes, strict=True):
            layout = markup.KEEP_WITH_NEXT if left else ""
            xml += markup.paragraph("Table Note", markup.run(note), layout)
            boxes += text_boxes("Table Note", note, keep_with_next=bool(left))
        xml += markup.paragraph("Table End", "")
        boxes += text_boxes("Table End", "")
    return xml, boxes


def _indent(table: Table, column: int) -> int:
    return INDENT if column and table.is_numeric(column - 1) and not table.is_numeric(column) else 0


def _width_limits(table: Table, lines: list[Line], column: int) -> tuple[float, float]:
    """Return a column's least width that breaks no word or number, and its unwrapped width."""
    cells = {(texts[column], kind) for texts, kind in lines[1:] if kind != "panel"}
    whole = max((_width(text, kind) for text, kind in cells), default=0)
    words = [
        _width(word, kind)
        for text, kind in {*cells, (lines[0][0][column], "")}
        for word in text.split(" ")
    ]
    least = min(max(words), MAX_UNBROKEN_WIDTH)
    if table.is_numeric(column):
        least = max(least, min(whole, MAX_UNBROKEN_WIDTH))
    padding = 2 * MARGIN + 1 + _indent(table, column)
    return least + padding, max(least, whole) + padding


def _width(text: str, kind: str) -> float:
    return TEXT.width(text) * (BOLD_WIDTH_RATIO if kind in ("total", "panel") else 1)


def _parts(table: Table, least: list[float]) -> list[list[int]]:
    """Split the columns into parts that fit the page, repeating the first label columns in each."""
    labels = list(range(min(table.labels, 2, len(least))))
    parts = [[*labels]]
    for column in range(len(labels), len(least)):
        if sum(least[each] for each in [*parts[-1], column]) > PAGE_WIDTH:
            parts.append([*labels])
        parts[-1].append(column)
    return parts


def _widths(limits: list[tuple[float, float]]) -> list[float]:
    """Return column widths that fill the page, given each column's width limits."""
    least, most = (sum(each) for each in zip(*limits, strict=True))
    if most <= PAGE_WIDTH:
        return [whole + (PAGE_WIDTH - most) / len(limits) for _, whole in limits]
    # Share the spare width sublinearly, so that one long text does not squeeze the other columns.
    weights = [(whole - low) ** 0.85 for low, whole in limits]
    spare = (PAGE_WIDTH - least) / (sum(weights) or 1)
    return [low + spare * weight for (low, _), weight in zip(limits, weights, strict=True)]


def _grid(
    table: Table, lines: list[Line], widths: dict[int, float], *, noted: bool
) -> tuple[str, list[Box]]:
    rows, boxes = [], list[Box]()
    short = len(lines) <= MAX_ROWS_KEPT_TOGETHER and table.labels < len(table.columns)
    for number, (texts, kind) in enumerate(lines):
        last = number == len(lines) - 1
        # A row with no label of its own continues the one above, and so does a total.
        continued = (
            noted if last else not lines[number + 1][0][0] or lines[number + 1][1] == "total"
        )
        near_an_end = min(number + 1, len(lines) - number - 1) < MIN_ROWS_PER_PAGE
        held = (short or near_an_end) and not last
        keep_with_next = continued or held or kind in ("heading", "panel")
        sides = ["top"] if kind != "plain" else []
        sides += ["bottom"] if kind == "heading" or last else []
        cells, height = [], 1
        for column, width in {0: PAGE_WIDTH}.items() if kind == "panel" else widths.items():
            span = len(widths) if kind == "panel" else 1
            cells.append(
                _cell(table, column, texts[column], kind, width, span, sides, keep_with_next)
            )
            room = (
                (width - 2 * MARGIN - _indent(table, column)) * TEXT.width("0") / _width("0", kind)
            )
            height = max(height, TEXT.lines(texts[column], room))
        repeats = "<w:tblHeader/>" if kind == "heading" else ""
        rows.append(f"<w:tr><w:trPr><w:cantSplit/>{repeats}</w:trPr>{''.join(cells)}</w:tr>")
        points = height * (TEXT.leading or 0) + TEXT.before + TEXT.after + RULE * len(sides)
        boxes.append(
            Box(points, keep_with_next=keep_with_next, heading=boxes[0].height if boxes else 0)
        )
    margins = "".join(f'<w:{side} w:w="{20 * MARGIN}" w:type="dxa"/>' for side in ("left", "right"))
    grid = "".join(f'<w:gridCol w:w="{20 * width:.0f}"/>' for width in widths.values())
    return (
        f'<w:tbl><w:tblPr><w:tblW w:w="{20 * PAGE_WIDTH}" w:type="dxa"/>'
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    ), boxes


def _cell(
    table: Table,
    column: int,
    text: str,
    kind: str,
    width: float,
    span: int,
    sides: list[str],
    keep_with_next: bool,
) -> str:
    properties = f'<w:tcW w:w="{20 * width:.0f}" w:type="dxa"/>'
    if span > 1:
        properties += f'<w:gridSpan w:val="{span}"/>'
    if sides:
        rules = "".join(f'<w:{side} w:val="single" w:sz="4"/>' for side in sides)
        properties += f"<w:tcBorders>{rules}</w:tcBorders>"
    if kind == "heading":
        properties += '<w:vAlign w:val="bottom"/>'
    layout = markup.KEEP_WITH_NEXT if keep_with_next else ""
    if indent := _indent(table, column):
        layout += f'<w:ind w:left="{20 * indent}"/>'
    style = "Table Number" if table.is_numeric(column) else "Table Text"
    words = markup.run(text, markup.BOLD if kind in ("panel", "total") else "")
    return f"<w:tc><w:tcPr>{properties}</w:tcPr>{markup.paragraph(style, words, layout)}</w:tc>"
