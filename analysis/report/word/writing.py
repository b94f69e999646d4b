"""The title page, the contents and the body."""

import datetime as dt
import io
from copy import deepcopy

import docx
from docx.document import Document
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Inches

from analysis.exhibits.drawing.png import INCHES, png
from analysis.report.document import PLURALS, Block, ContentsLine, Label, Report, Series, Span
from analysis.report.equations import is_tall, parse
from analysis.report.word import markup
from analysis.report.word.markup import KEEP_WITH_NEXT, NEW_PAGE, bookmark, field, paragraph, run
from analysis.report.word.pagination import Box, first_pages, text_boxes
from analysis.report.word.styles import STYLES, set_styles
from analysis.report.word.tables import table_markup

STYLE_OF = {
    "heading": "Heading 1",
    "subheading": "Heading 2",
    "paragraph": "Body Text",
    "item": "List Bullet",
    "prompt": "Author Prompt",
    "reference": "Reference",
}
SERIES: tuple[Series, ...] = ("Table", "Figure", "Appendix")
# The heights of an equation in points, with and without a fraction or a sum.
TALL_EQUATION, FLAT_EQUATION = 31, 16


def word_document(report: Report) -> bytes:
    """Return a report as the bytes of a .docx file."""
    document = docx.Document()
    set_styles(document)
    written = [_block(document, position, block) for position, block in enumerate(report.blocks)]
    pages = first_pages([boxes for _, boxes in written])
    _append(document, _title_page(report) + _contents(report, pages))
    _number_pages(document, report)
    _append(document, "".join(xml for xml, _ in written))
    properties = document.core_properties
    properties.title, properties.author, properties.comments = markup.clean(report.title), "", ""
    properties.created = properties.modified = dt.datetime.now(dt.UTC)
    _fix_settings(document)
    file = io.BytesIO()
    document.save(file)
    return file.getvalue()


def _append(document: Document, xml: str) -> None:
    # One by one, since lxml takes quadratic time to move a large tree between documents.
    last_section = document.element.body.sectPr
    for element in parse_xml(f"<w:body {nsdecls('w', 'm')}>{xml}</w:body>"):
        last_section.addprevious(deepcopy(element))


def _title_page(report: Report) -> str:
    xml = paragraph("Title", run(report.title))
    xml += paragraph(
        "Author Prompt",
        run("[For the author to write: names and affiliations.]"),
        '<w:jc w:val="center"/>',
    )
    if report.status:
        xml += paragraph("Subtitle", run("PRELIMINARY. ", markup.BOLD) + run(report.status))
    return xml + "".join(paragraph("Subtitle", run(text)) for text in report.provenance)


def _contents(report: Report, pages: list[int]) -> str:
    xml = paragraph("TOC Heading", run("Table of contents"), NEW_PAGE)
    xml += _list(r'TOC \o "1-2" \h \z', report.contents(), pages)
    for series in SERIES:
        if entries := report.contents(series):
            xml += paragraph(
                "TOC Heading", run(f"List of {PLURALS[series].lower()}"), KEEP_WITH_NEXT
            )
            xml += _list(rf'TOC \h \z \c "{series}"', entries, pages, "Table of Figures")
    return xml


def _list(code: str, entries: list[ContentsLine], pages: list[int], style: str = "") -> str:
    xml = ""
    for entry in entries:
        anchor = _toc_bookmark(entry.position)
        page = field(rf"PAGEREF {anchor} \h", str(pages[entry.position]))
        link = f'<w:hyperlink w:anchor="{anchor}">{run(entry.text)}{markup.TAB}{page}</w:hyperlink>'
        start = markup.field_start(code) if entry is entries[0] else ""
        end = markup.FIELD_END if entry is entries[-1] else ""
        xml += paragraph(style or f"TOC {entry.level}", start + link + end)
    return xml


def _number_pages(document: Document, report: Report) -> None:
    """Add the header and page numbers: i, ii and so on for the front matter, then from 1."""
    section = document.sections[0]
    section.left_margin = section.right_margin = Inches(1)
    status = "PRELIMINARY · " if report.status else ""
    section.header.paragraphs[0].text = markup.clean(status + report.title)
    section.footer.paragraphs[0]._p.extend(
        parse_xml(f"<w:p {nsdecls('w')}>{field('PAGE', '1')}</w:p>")
    )
    document.add_section()
    for each, numerals in zip(document.sections, ("lowerRoman", "decimal"), strict=True):
        numbering = parse_xml(f'<w:pgNumType {nsdecls("w")} w:fmt="{numerals}" w:start="1"/>')
        each._sectPr.find(qn("w:pgMar")).addnext(numbering)
    document.sections[0].different_first_page_header_footer = True  # the title page has neither


def _fix_settings(document: Document) -> None:
    for zoom in document.settings.element.xpath("w:zoom"):
        zoom.attrib.clear()
        zoom.set(qn("w:percent"), "100")  # the schema requires it, and the template has none
    # Otherwise Word lays the pages out as its 2007 version did, and says "Compatibility Mode".
    for setting in document.settings.element.xpath(
        "//w:compatSetting[@w:name='compatibilityMode']"
    ):
        setting.set(qn("w:val"), "15")


def _block(document: Document, position: int, block: Block) -> tuple[str, list[Box]]:
    if block.label:
        return _exhibit(document, position, block, block.label)
    if block.kind == "formula":
        tall = is_tall(parse(block.text))
        box = Box(TALL_EQUATION if tall else FLAT_EQUATION, after=STYLES["Formula"].after)
        return paragraph("Formula", markup.equation(block.text)), [box]
    style, content = STYLE_OF[block.kind], "".join(map(_span, block.spans))
    heads, new_page = block.kind in ("heading", "subheading"), block.new_page
    if heads:
        content = bookmark(3 * position, _toc_bookmark(position), content)
    keep_with_next = heads or block.lead_in
    layout = (KEEP_WITH_NEXT if keep_with_next else "") + (NEW_PAGE if new_page else "")
    boxes = text_boxes(style, block.text, keep_with_next=keep_with_next, new_page=new_page)
    return paragraph(style, content, layout), boxes


def _span(span: Span) -> str:
    if label := span.cites:
        return field(rf"REF {_ref_bookmark(label, whole=not span.number_only)} \h", span.text)
    return run(span.text, markup.ITALIC if span.italic else "")


def _exhibit(
    document: Document, position: int, block: Block, label: Label
) -> tuple[str, list[Box]]:
    number = run(label.prefix)
    number += field(rf"SEQ {label.series} \* ARABIC", str(label.position))
    name = run(f"{label.series} ") + bookmark(
        3 * position + 2, _ref_bookmark(label, whole=False), number
    )
    caption = bookmark(3 * position + 1, _ref_bookmark(label, whole=True), name)
    caption = bookmark(3 * position, _toc_bookmark(position), caption + run(f".—{block.caption}."))
    text = f"{block.text}{block.caption}."
    if block.table:
        xml, boxes = table_markup(block.table)
        above = text_boxes("Caption", text, keep_with_next=True)
        return paragraph("Caption", caption, KEEP_WITH_NEXT) + xml, above + boxes
    assert block.chart
    picture = document.part.new_pic_inline(png(block.chart), width=Inches(INCHES[0]))
    picture.attrib.update({f"dist{side}": "0" for side in "TBLR"})
    picture.docPr.set("id", str(position + 1))
    picture.docPr.set("descr", markup.clean(block.caption))
    drawing = f"<w:r><w:drawing>{picture.xml}</w:drawing></w:r>"
    box = Box(72 * INCHES[1], before=STYLES["Figure"].before, keep_with_next=True)
    xml = paragraph("Figure", drawing, KEEP_WITH_NEXT) + paragraph("Figure Caption", caption)
    return xml, [box, *text_boxes("Figure Caption", text)]


def _toc_bookmark(position: int) -> str:
    return f"_Toc{position + 1:09}"


def _ref_bookmark(label: Label, *, whole: bool) -> str:
    """Return the name of the bookmark round "Table 2", or round its number alone."""
    return f"_Ref{SERIES.index(label.series) + 1}{int(whole)}{label.position:07}"
