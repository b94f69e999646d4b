"""An estimate of each block's page, for the contents to show until Word updates them.

Every line has an exact height, so this needs only to wrap text and apply Word's rules for keeping
lines together.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from analysis.report.word.styles import PAGE_HEIGHT, STYLES


@dataclass(frozen=True)
class Box:
    """A unit that no page break can split: a line, a table row or a picture."""

    height: float
    before: float = 0
    after: float = 0
    keep_with_next: bool = False
    new_page: bool = False
    heading: float = 0  # the height of its table's heading, repeated if this row starts a page


def text_boxes(
    style: str, text: str, *, keep_with_next: bool = False, new_page: bool = False
) -> list[Box]:
    """Return a box for each line of a paragraph, with widow and orphan control."""
    metrics = STYLES[style]
    last = metrics.lines(text) - 1
    return [
        Box(
            metrics.leading or metrics.size,
            before=metrics.before if line == 0 else 0,
            after=metrics.after if line == last else 0,
            keep_with_next=keep_with_next or (line < last and line in (0, last - 1)),
            new_page=new_page and line == 0,
        )
        for line in range(last + 1)
    ]


def first_pages(blocks: list[list[Box]]) -> list[int]:
    """Return the page on which each block begins."""
    pages, page, used, gap = [], 1, 0.0, 0.0
    for chain in _chains(box for block in blocks for box in block):
        needed = _height(chain, gap)
        moves = used + needed > PAGE_HEIGHT and needed <= PAGE_HEIGHT
        for position, box in enumerate(chain):
            space = max(gap, box.before)
            full = used + space + box.height > PAGE_HEIGHT or (moves and not position)
            if used and (full or box.new_page):
                page, used = page + 1, box.heading
                space = box.before if box.new_page else 0
            used, gap = used + space + box.height, box.after
            pages.append(page)
    firsts, position = [], 0
    for block in blocks:
        firsts.append(pages[position])
        position += len(block)
    return firsts


def _chains(boxes: Iterable[Box]) -> Iterator[list[Box]]:
    """Yield the runs of boxes that must stay on one page."""
    chain: list[Box] = []
    for box in boxes:
        chain.append(box)
        if not box.keep_with_next:
            yield chain
            chain = []
    yield chain


def _height(chain: list[Box], gap: float) -> float:
    height = 0.0
    for box in chain:
        height, gap = height + max(gap, box.before) + box.height, box.after
    return height
