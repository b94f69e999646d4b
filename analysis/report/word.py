"""A report as a Word document, in named styles, so that its editor can restyle it at once."""

import io
import re
from typing import Any

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Pt, RGBColor

from analysis.exhibits.png import INCHES, png
from analysis.exhibits.table import Table
from analysis.report.document import Block, Report

FONT = "Times New Roman"
CENTRE, RIGHT = WD_ALIGN_PARAGRAPH.CENTER, WD_ALIGN_PARAGRAPH.RIGHT
# Size, and space before and after, in points; bold; alignment.
STYLES = {
    "Normal": (11, 0, 6, False, None),
    "Title": (18, 12, 12, True, CENTRE),
    "Subtitle": (11, 0, 6, False, CENTRE),
    "Heading 1": (14, 16, 6, True, CENTRE),
    "Heading 2": (12, 12, 4, True, None),
    "Caption": (10, 10, 4, False, None),
    "Header": (9, 0, 0, False, CENTRE),
    "Footer": (9, 0, 0, False, CENTRE),
    "Formula": (11, 2, 8, False, CENTRE),
    "Reference": (10, 0, 4, False, None),
    "Table Text": (9, 1, 1, False, None),
    "Table Number": (9, 1, 1, False, RIGHT),
    "Table Note": (8, 2, 2, False, None),
}
STYLE_OF = {
    "heading": "Heading 1",
    "subheading": "Heading 2",
    "paragraph": "Normal",
    "formula": "Formula",
    "reference": "Reference",
}
MOST_ROWS_KEPT_TOGETHER = 36
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def word_document(report: Report) -> bytes:
    document = docx.Document()
    _set_up(document, report)
    document.add_paragraph(_clean(report.title), "Title")
    if report.status:
        line = document.add_paragraph(style="Subtitle")
        line.add_run("PRELIMINARY. ").bold = True
        line.add_run(report.status)
    for text in report.provenance:
        document.add_paragraph(_clean(text), "Subtitle")
    for block in report.blocks:
        _add(document, block)
    file = io.BytesIO()
    document.save(file)
    return file.getvalue()


def _set_up(document: Document, report: Report) -> None:
    for name, (size, before, after, bold, alignment) in STYLES.items():
        if name not in document.styles:
            document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style = document.styles[name]
        # The template's theme fonts, rules and letter spacing would outrank what is set here.
        for element in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
            element.getparent().remove(element)
        font, layout = style.font, style.paragraph_format
        font.name, font.size, font.bold, font.color.rgb = FONT, Pt(size), bold, RGBColor(0, 0, 0)
        layout.space_before, layout.space_after = Pt(before), Pt(after)
        layout.alignment, layout.line_spacing = alignment, 1
    document.styles["Heading 1"].font.all_caps = True
    document.styles["Heading 2"].font.small_caps = True
    hanging = document.styles["Reference"].paragraph_format
    hanging.left_indent, hanging.first_line_indent = Inches(0.3), Inches(-0.3)

    section = document.sections[0]
    section.left_margin = section.right_margin = Inches(1)
    section.header.paragraphs[0].text = _clean(
        ("PRELIMINARY · " if report.status else "") + report.title
    )
    section.footer.paragraphs[0]._p.append(_element("w:fldSimple", instr="PAGE"))
    properties = document.core_properties
    properties.title, properties.author, properties.comments = _clean(report.title), "", ""


def _add(document: Document, block: Block) -> None:
    if block.table:
        caption = document.add_paragraph(_clean(f"{block.text}{block.table.caption}."), "Caption")
        caption.paragraph_format.keep_with_next = True
        _add_table(document, block.table)
        for note in block.table.notes:
            document.add_paragraph(_clean(note), "Table Note")
        document.add_paragraph(style="Table Note")
    elif block.chart:
        holder = document.add_paragraph()
        holder.paragraph_format.keep_with_next = True
        picture = holder.add_run().add_picture(png(block.chart), width=Inches(INCHES[0]))
        picture._inline.docPr.set("descr", _clean(block.chart.caption))
        caption = document.add_paragraph(_clean(f"{block.text}{block.chart.caption}."), "Caption")
        caption.paragraph_format.space_before, caption.paragraph_format.space_after = Pt(0), Pt(12)
    else:
        document.add_paragraph(_clean(block.text), STYLE_OF[block.kind])


def _add_table(document: Document, table: Table) -> None:
    lines = [(list(table.columns), "heading")]
    lines += [([cell.text for cell in row.cells], row.kind) for row in table.rows]
    grid = document.add_table(len(lines), len(table.columns))
    grid.autofit = False
    margins = _element("w:tblCellMar")
    margins.extend(_element(f"w:{side}", w="45", type="dxa") for side in ("left", "right"))
    grid._tbl.tblPr.find(qn("w:tblLook")).addprevious(margins)
    widths, short = _widths(table), len(lines) <= MOST_ROWS_KEPT_TOGETHER
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = width
    styles = {name: document.styles[name].style_id for name in ("Table Text", "Table Number")}
    for number, (row, (texts, kind)) in enumerate(zip(grid.rows, lines, strict=True)):
        last, cells = number == len(lines) - 1, row.cells
        row._tr.get_or_add_trPr().append(_element("w:cantSplit"))
        if kind == "heading":
            row._tr.get_or_add_trPr().append(_element("w:tblHeader"))
        for cell, width in zip(cells, widths, strict=True):
            cell.width = width
        if kind == "panel":
            cells = (cells[0].merge(cells[-1]),)
        # A row with no label of its own continues the one above.
        continued = bool(table.notes) if last else short or not lines[number + 1][0][0]
        kept_with_next = continued or kind in ("heading", "panel")
        ruled = {"top": kind in ("heading", "panel", "total"), "bottom": kind == "heading" or last}
        for position, (cell, text) in enumerate(zip(cells, texts, strict=True)):
            paragraph = cell.paragraphs[0]
            # By id, since looking a style up by name for each cell takes most of the time.
            paragraph._p.style = styles[
                "Table Number" if table.is_numeric(position) else "Table Text"
            ]
            if position and not table.is_numeric(position):
                paragraph.paragraph_format.left_indent = Pt(6)
            paragraph.add_run(_clean(text)).bold = kind in ("panel", "total") or None
            if kept_with_next:
                paragraph.paragraph_format.keep_with_next = True
            borders = _element("w:tcBorders")
            borders.extend(_element(f"w:{s}", val="single", sz="4") for s in ruled if ruled[s])
            cell._tc.get_or_add_tcPr().append(borders)
            if kind == "heading":
                cell._tc.get_or_add_tcPr().append(_element("w:vAlign", val="bottom"))


def _widths(table: Table) -> list[Inches]:
    """Each column's share of the page, by its longest cell, or by its heading's longest word."""
    needs = []
    for position, heading in enumerate(table.columns):
        cells = [row.cells[position].text for row in table.rows if row.kind != "panel"]
        needs.append(2 + min(max(map(len, [*cells, *heading.split(), ""])), 45))
    return [Inches(INCHES[0] * need / sum(needs)) for need in needs]


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(tag, {qn(f"w:{name}"): value for name, value in attributes.items()})


def _clean(text: str) -> str:
    return NOT_IN_XML.sub(" ", text)
