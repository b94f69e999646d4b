"""The Word file's fields, equations and contents."""

import io
import re

import docx
import pytest
from docx.oxml.ns import qn

from analysis.exhibits.drawing.table import Table
from analysis.report import Report
from analysis.report.equations import mathml
from analysis.report.word import word_document


def long_report():
    report = Report("A river", "", [])
    for part in range(1, 7):
        report.heading(f"Part {part}")
        table = Table(f"Fish of part {part}", ["Site", "Fish"], notes=["A note."])
        for row in range(11 * part):
            table.add(f"Site <{row}>", str(row))
        report.paragraph("The crews fished on every day but those of the flood. " * 9 * part)
        report.formula("N̂ = (M + 1)(C + 1) / (R + 1) − 1")
        report.paragraph(f"They were counted{report.cite(table)}.")
    first = [block.table for block in report.blocks if block.table]
    wide = Table("Fish by stream", ["Year", *(f"Tributary{n}" for n in range(20))])
    wide.add("2022", *map(str, range(20)))
    report.paragraph(f"So again{report.cite(*first[1:4], appendices=(wide,))}.")
    report.place_appendices()
    return report


@pytest.fixture(scope="module")
def written():
    return word_document(long_report())


def fields(body):
    """Return each field's code and the text that it shows, innermost first."""
    found, open_fields = [], []
    for node in body.iter(qn("w:fldChar"), qn("w:instrText"), qn("w:t")):
        if node.get(qn("w:fldCharType")) == "begin":
            open_fields.append(["", ""])
        elif node.get(qn("w:fldCharType")) == "end":
            found.append(open_fields.pop())
        elif open_fields and node.text:
            open_fields[-1][node.tag == qn("w:t")] += node.text
    assert not open_fields
    return [(code.split(), shown) for code, shown in found]


def bookmarked(body):
    texts, names = {}, {}
    for node in body.iter(qn("w:bookmarkStart"), qn("w:bookmarkEnd"), qn("w:t")):
        if node.tag == qn("w:bookmarkStart"):
            names[node.get(qn("w:id"))] = node.get(qn("w:name"))
        elif node.tag == qn("w:bookmarkEnd"):
            del names[node.get(qn("w:id"))]
        else:
            texts |= {name: texts.get(name, "") + node.text for name in names.values()}
    return texts


def test_numbers_and_cross_references_are_fields_that_show_what_an_update_would(written):
    document = docx.Document(io.BytesIO(written))
    found, marks = fields(document.element.body), bookmarked(document.element.body)
    assert [shown for code, shown in found if code[:2] == ["SEQ", "Table"]] == list("123456")
    references = [(marks[code[1]], shown) for code, shown in found if code[0] == "REF"]
    expected = [*(f"Table {n}" for n in range(1, 7)), "2", "4", "Appendix A1"]
    assert references == [(each, each) for each in expected]
    assert "So again (Tables 2–4; Appendix A1)." in [each.text for each in document.paragraphs]
    assert [code[-1] for code, _ in found if code[0] == "TOC"] == ["\\z", '"Table"', '"Appendix"']
    assert marks[next(code[1] for code, _ in found if code[0] == "PAGEREF")] == "Part 1"


def test_an_equation_is_set_as_one_in_word_and_on_the_page(written):
    fraction = docx.Document(io.BytesIO(written)).element.xpath("//m:oMath/m:f")[0]
    parts = ["".join(node.text for node in part.iter(qn("m:t"))) for part in fraction]
    assert parts == ["M+1C+1", "R+1"]
    assert re.sub("</?mrow>", "", mathml("N = Σ 1 / P_i")).endswith(
        "<mo>∑</mo><mfrac><mn>1</mn><msub><mi>P</mi><mi>i</mi></msub></mfrac></math>"
    )


def test_a_table_too_wide_for_the_page_is_continued_with_its_labels(written):
    parts = [
        [c.text for c in t.rows[1].cells] for t in docx.Document(io.BytesIO(written)).tables[6:]
    ]
    assert len(parts) > 1
    assert {part[0] for part in parts} == {"2022"}
    assert [cell for part in parts for cell in part[1:]] == [str(n) for n in range(20)]


def test_the_contents_give_the_page_on_which_each_heading_falls():
    # A page of 648 points takes a heading (23) and 32 one-line paragraphs (19.5 each).
    report = Report("A river", "", [])
    for heading, lines in ("First", 28), ("Second", 1), ("Third", 40), ("Fourth", 1):
        report.heading(heading)
        for _ in range(lines):
            report.paragraph("One line.")
    paragraphs = docx.Document(io.BytesIO(word_document(report))).paragraphs
    entries = [each.text for each in paragraphs if "\t" in each.text]
    assert entries == ["First\t1", "Second\t1", "Third\t2", "Fourth\t3"]


def test_the_file_has_what_word_requires_of_its_ids_styles_and_settings(written):
    document = docx.Document(io.BytesIO(written))
    for attribute in "id", "name":
        used = document.element.xpath(f"//w:bookmarkStart/@w:{attribute}")
        assert len(set(used)) == len(used) > 0
    styles = {style.style_id for style in document.styles}
    assert set(document.element.xpath("//w:pStyle/@w:val")) <= styles
    assert document.styles["Table of Figures"].builtin
    assert document.settings.element.xpath("w:zoom/@w:percent") == ["100"]
    assert [each.different_first_page_header_footer for each in document.sections] == [True, False]


def test_a_paragraph_stays_with_the_list_or_formula_that_follows_it_however_it_ends():
    report = Report("A river", "", [])
    report.paragraph("Before a list.")
    report.item("An item.")
    report.paragraph("Before a formula.")
    report.formula("N = M + C")
    report.paragraph("Before a paragraph:")
    report.paragraph("The end.")
    paragraphs = docx.Document(io.BytesIO(word_document(report))).paragraphs
    kept = [each.text for each in paragraphs if each.paragraph_format.keep_with_next]
    assert kept == ["Before a list.", "Before a formula."]
