"""The document's named styles, and the room that text takes in them. Sizes are in points."""

import re
from dataclasses import dataclass
from functools import lru_cache

from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_LINE_SPACING, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Pt, RGBColor

FONT = "Times New Roman"
PAGE_WIDTH, PAGE_HEIGHT = 468, 648  # within the margins of a US letter page
CENTRE, RIGHT = WD_ALIGN_PARAGRAPH.CENTER, WD_ALIGN_PARAGRAPH.RIGHT

# Character widths in Times, in thousandths of the font size. All others, like the digits, are 500.
_WIDTHS = {
    character: width
    for width, characters in {
        180: "'",
        250: " \N{NO-BREAK SPACE}.,",
        278: "ijlt:;/",
        333: "frI()-[]’²",
        389: "sJ",
        444: "acez“”?",
        556: "FPS≥",
        564: "+−=<>",
        611: "ELTZ",
        667: "BCR",
        722: "wADGHKNOQUVXY",
        778: "m",
        833: "%",
        889: "M",
        944: "W",
        1000: "—",
    }.items()
    for character in characters
}


@dataclass(frozen=True)
class Style:
    """A paragraph style. `leading` is the exact line height, or None if the content sets it."""

    size: float
    leading: float | None
    before: float = 0
    after: float = 0
    bold: bool = False
    alignment: WD_ALIGN_PARAGRAPH | None = None
    indent: float = 0
    hanging: float = 0

    def width(self, text: str) -> float:
        return self.size * _width(text)

    def lines(self, text: str, room: float = PAGE_WIDTH) -> int:
        """Return the number of lines that the text wraps to in this width."""
        room -= self.indent
        if self.width(text) <= room:
            return 1
        lines, used = 1, 0.0
        for word in re.findall(r"[^ –—-]*[–—-]+ *|[^ ]+ *", text):
            if used and used + self.width(word.rstrip(" ")) > room:
                lines, used = lines + 1, 0
            used += self.width(word)
        return lines


@lru_cache(maxsize=10_000)
def _width(text: str) -> float:
    return sum(_WIDTHS.get(character, 500) for character in text) / 1000


STYLES = {
    "Normal": Style(11, None, after=6),
    "Body Text": Style(11, 13.5, after=6),
    "Title": Style(20, None, 120, 18, True, CENTRE),
    "Subtitle": Style(11, None, after=10, alignment=CENTRE),
    "Heading 1": Style(14, 17, 16, 6, True, CENTRE),
    "Heading 2": Style(12, 15, 12, 4, True),
    "TOC Heading": Style(14, 17, 16, 6, True, CENTRE),
    "TOC 1": Style(11, 13.5, before=3),
    "TOC 2": Style(11, 13.5, indent=14),
    "Table of Figures": Style(10, 12, after=2, indent=18, hanging=18),
    "Caption": Style(10, 12, 10, 4),
    "Figure Caption": Style(10, 12, after=12),
    "Figure": Style(11, None, before=6, alignment=CENTRE),
    "Header": Style(9, None, alignment=CENTRE),
    "Footer": Style(9, None, alignment=CENTRE),
    "Formula": Style(11, None, after=6, alignment=CENTRE),
    "List Bullet": Style(11, 13.5, after=4, indent=36, hanging=18),
    "Author Prompt": Style(11, 13.5, after=6),
    "Reference": Style(10, 12, after=4, indent=22, hanging=22),
    "Table Text": Style(9, 11, 1, 1),
    "Table Number": Style(9, 11, 1, 1, alignment=RIGHT),
    "Table Note": Style(8, 10, before=2),
    "Table End": Style(8, 10),
}


# Word uses these built-in styles when it updates the contents. The default template lacks them.
CONTENTS_STYLES = ("TOC 1", "TOC 2", "Table of Figures")


def set_styles(document: Document) -> None:
    for name, wanted in STYLES.items():
        if name not in document.styles:
            document.styles.add_style(
                name, WD_STYLE_TYPE.PARAGRAPH, builtin=name in CONTENTS_STYLES
            )
        style = document.styles[name]
        # The template's theme fonts, rules and letter spacing would outrank what is set here.
        for element in style.element.xpath(
            "w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing | w:pPr/w:spacing"
        ):
            element.getparent().remove(element)
        font, layout = style.font, style.paragraph_format
        font.name, font.size, font.bold = FONT, Pt(wanted.size), wanted.bold
        font.color.rgb = RGBColor(0, 0, 0)
        layout.space_before, layout.space_after = Pt(wanted.before), Pt(wanted.after)
        layout.alignment, layout.widow_control = wanted.alignment, True
        layout.left_indent, layout.first_line_indent = Pt(wanted.indent), Pt(-wanted.hanging)
        layout.line_spacing = Pt(wanted.leading) if wanted.leading else 1
        if wanted.leading:
            layout.line_spacing_rule = WD_LINE_SPACING.EXACTLY
    for name in "Heading 1", "TOC Heading":
        document.styles[name].font.all_caps = True
    document.styles["Heading 2"].font.small_caps = True
    for name in CONTENTS_STYLES:
        layout = document.styles[name].paragraph_format
        layout.tab_stops.add_tab_stop(Pt(PAGE_WIDTH), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
    document.styles["Figure Caption"].base_style = document.styles["Caption"]
    prompt = document.styles["Author Prompt"]
    prompt.font.italic = True
    shading = OxmlElement("w:shd", {qn("w:val"): "clear", qn("w:fill"): "FFF4C2"})
    prompt.element.pPr.find(qn("w:spacing")).addprevious(shading)
