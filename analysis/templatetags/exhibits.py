"""Template tags that render tables and charts. A missing or empty one renders nothing."""

from django import template
from django.template.loader import render_to_string
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import slugify

from analysis.exhibits.drawing import svg
from analysis.exhibits.drawing.chart import Chart
from analysis.exhibits.drawing.table import Cell, Table, TableRow

register = template.Library()
register.filter("plot", svg.plot)
register.filter("key", svg.key)


@register.simple_tag
def table(table: Table | None, label: str = "") -> str:
    """Render a table as HTML, with a `label` such as "Table 2.—" before its caption."""
    if not table:
        return ""
    headings = format_html_join(
        "",
        "<{0}{1}>{2}</{0}>",
        (("th" if text else "td", _kind(table, i), text) for i, text in enumerate(table.columns)),
    )
    rows = mark_safe("".join(_row(table, row) for row in table.rows))
    context = {"table": table, "label": label, "headings": headings, "rows": rows}
    return render_to_string("dashboard/parts/table.html", context)


@register.simple_tag
def chart(chart: Chart | None, label: str = "") -> str:
    if not chart:
        return ""
    context = {"chart": chart, "label": label, "id": slugify(chart.caption)}
    return render_to_string("dashboard/parts/chart.html", context)


# Rows are built here and not in the template, which takes ten times as long over a large table.
def _row(table: Table, row: TableRow) -> SafeString:
    if row.kind == "panel":
        panel = '<tr class="panel"><th colspan="{}">{}</th></tr>'
        return format_html(panel, len(table.columns), row.cells[0].text)
    cells = "".join(_cell(table, column, cell) for column, cell in enumerate(row.cells))
    kind = mark_safe(' class="total"' if row.kind == "total" else "")
    return format_html("<tr{}{}>{}</tr>", kind, _data("class", row.size_class), mark_safe(cells))


def _cell(table: Table, column: int, cell: Cell) -> SafeString:
    text = format_html('<a href="{}">{}</a>', cell.url, cell.text) if cell.url else cell.text
    if column == 0 and cell.text:
        return format_html('<th scope="row">{}</th>', text)
    return format_html("<td{}{}>{}</td>", _kind(table, column), _data("count", cell.count), text)


def _kind(table: Table, column: int) -> SafeString:
    return mark_safe(' class="number"' if table.is_numeric(column) else "")


def _data(name: str, value: str) -> str:
    return format_html(' data-{}="{}"', name, value) if value else ""
