"""Helpers that read a composed report's sections, tables and numbers."""

import re
from itertools import takewhile

from analysis.recompute import refresh
from analysis.report import compose
from analysis.report.document import Label

MONTH = "(?:June|July|August|September|Jun|Jul|Aug|Sep)"
# Dates, years, names, the fixed thresholds of a rule and the size of a possible bias are no counts.
NO_COUNT = re.compile(
    rf"\d+ {MONTH}|\b(19|20)\d\d\b|[Ee]vent [12]|95%|[Aa]ge-\d\.\d|χ²|“.*?”|last \d+ years|"
    r"7 recaptures|fewer than 10|outside [\d,]+ to [\d,]+ mm|CV of 20%|"
    r"\d+% too (low|high)"
)
NUMBER = re.compile(r"\d+(?:,\d{3})*(?:\.\d+)?")


def prose(season):
    return " ".join(block.text for block in compose(refresh(season.pk)).blocks)


def under(report, heading, last=False):
    """Return the blocks from a heading to the next of its rank or higher."""
    starts = [i for i, b in enumerate(report.blocks) if "heading" in b.kind and b.text == heading]
    start = starts[-1 if last else 0]
    ends = {"heading", report.blocks[start].kind}
    return list(takewhile(lambda block: block.kind not in ends, report.blocks[start + 1 :]))


def section(report, heading):
    return " ".join(block.text for block in under(report, heading, last=True))


def labels_cited(block):
    """Return the labels that a block cites, including the 3 of "Tables 2–4"."""
    labels, spans = [], block.spans
    for position, span in enumerate(spans):
        if span.cites and position > 1 and spans[position - 1].text == "–":
            inside = range(spans[position - 2].cites.position + 1, span.cites.position)
            labels += [Label(span.cites.series, number) for number in inside]
        labels += [span.cites] if span.cites else []
    return labels


def table(report, caption):
    """Return a table's rows as dicts by heading, with "panel" and "cells", or [] if absent."""
    rows, panel = [], ""
    for found in (b.table for b in report.blocks if b.table and caption in b.caption):
        for row in found.rows:
            texts = [cell.text for cell in row.cells]
            if row.kind == "panel":
                panel = texts[0]
            else:
                rows.append(dict(zip(found.columns, texts, strict=True), panel=panel, cells=texts))
        break
    return rows


def number(text):
    return int(text.replace(",", ""))


def numbers_in(block):
    found = block.table or block.chart.table
    texts = [cell.text for row in found.rows for cell in row.cells]
    return set(NUMBER.findall(" ".join([*texts, *found.notes]))) if block.table else set()


def unsupported_numbers(report):
    """Return the numbers in the text that no table supports.

    A paragraph of results is checked against the tables that it cites, and the abstract against
    all.
    """
    held = {block.label: numbers_in(block) for block in report.blocks if block.label}
    found = []
    for heading in "Abstract", "Results":
        for block in under(report, heading):
            if block.kind in ("paragraph", "item"):
                cited = list(held) if heading == "Abstract" else labels_cited(block)
                text = "".join(span.text for span in block.spans if not span.cites)
                said = set(NUMBER.findall(NO_COUNT.sub("", text)))
                if stray := said.difference(*(held[label] for label in cited)):
                    found.append((stray, block.text))
    return found
