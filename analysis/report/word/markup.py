"""WordprocessingML as text. python-docx has no fields, and is slow over a long table."""

import re
from xml.sax.saxutils import escape

from analysis.report.equations import Row, Term, parse

NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
BOLD, ITALIC = "<w:b/>", "<w:i/>"
TAB = "<w:r><w:tab/></w:r>"
KEEP_WITH_NEXT, NEW_PAGE = "<w:keepNext/>", "<w:pageBreakBefore/>"
FIELD_END = '<w:r><w:fldChar w:fldCharType="end"/></w:r>'


def clean(text: str) -> str:
    """Replace the characters that XML forbids with spaces."""
    return NOT_IN_XML.sub(" ", text)


def run(text: str, properties: str = "") -> str:
    """Return a run of text, with any run properties such as `BOLD`."""
    if not text:
        return ""
    properties = properties and f"<w:rPr>{properties}</w:rPr>"
    return f'<w:r>{properties}<w:t xml:space="preserve">{escape(clean(text))}</w:t></w:r>'


def paragraph(style: str, content: str, layout: str = "") -> str:
    named = f'<w:pStyle w:val="{style_id(style)}"/>'
    return f"<w:p><w:pPr>{named}{layout}</w:pPr>{content}</w:p>"


def style_id(name: str) -> str:
    return name.replace(" ", "")


def field_start(code: str) -> str:
    return (
        '<w:r><w:fldChar w:fldCharType="begin"/></w:r>'
        f'<w:r><w:instrText xml:space="preserve"> {escape(code)} </w:instrText></w:r>'
        '<w:r><w:fldChar w:fldCharType="separate"/></w:r>'
    )


def field(code: str, shown: str) -> str:
    """Return a Word field that displays `shown` until it is updated."""
    return field_start(code) + run(shown) + FIELD_END


def bookmark(number: int, name: str, content: str) -> str:
    return (
        f'<w:bookmarkStart w:id="{number}" w:name="{name}"/>{content}'
        f'<w:bookmarkEnd w:id="{number}"/>'
    )


_OMML = {
    "fraction": "<m:f><m:num>{}</m:num><m:den>{}</m:den></m:f>",
    "brackets": "<m:d><m:e>{}</m:e></m:d>",
    "subscript": "<m:sSub><m:e>{}</m:e><m:sub>{}</m:sub></m:sSub>",
    "power": "<m:sSup><m:e>{}</m:e><m:sup>{}</m:sup></m:sSup>",
    "hat": '<m:acc><m:accPr><m:chr m:val="\u0302"/></m:accPr><m:e>{}</m:e></m:acc>',
    "sum": '<m:nary><m:naryPr><m:chr m:val="∑"/><m:subHide m:val="1"/><m:supHide m:val="1"/>'
    "</m:naryPr><m:sub/><m:sup/><m:e>{}</m:e></m:nary>",
}
_MATH_FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'


def equation(formula: str) -> str:
    return f"<m:oMathPara><m:oMath>{_omml(parse(formula))}</m:oMath></m:oMathPara>"


def _omml(row: Row) -> str:
    parts = []
    for each in row:
        if isinstance(each, Term):
            parts.append(_OMML[each.kind].format(*map(_omml, each.parts)))
        else:
            upright = '<m:rPr><m:sty m:val="p"/></m:rPr>' if len(each) > 2 else ""
            parts.append(f"<m:r>{upright}{_MATH_FONT}<m:t>{escape(each)}</m:t></m:r>")
    return "".join(parts)
