"""The page on which each block will fall, for the contents to show until Word updates them.

Every line has an exact height, so this needs only to wrap text and to keep together what Word does.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from analysis.report.word.styles import PAGE_HEIGHT, STYLES


@dataclass(frozen=True)
class Strip:
    """What no page break can split: a line, a row or a picture."""

    height: float
    before: float = 0
    after: float = 0
    with_next: bool = False
    new_page: bool = False
    heading: float = 0  # of its table, which is repeated if this row starts a page


def text_strips(
    style: str, text: str, *, with_next: bool = False, new_page: bool = False
) -> list[Strip]:
    """Neither a paragraph's first line nor its last stands alone on a page."""
    look = STYLES[style]
    last = look.lines(text) - 1
    return [
        Strip(
            look.leading or look.size,
            before=look.before if line == 0 else 0,
            after=look.after if line == last else 0,
            with_next=with_next or (line < last and line in (0, last - 1)),
            new_page=new_page and line == 0,
        )
        for line in range(last + 1)
    ]


def first_pages(blocks: list[list[Strip]]) -> list[int]:
    pages, page, used, gap = [], 1, 0.0, 0.0
    for chain in _chains(strip for block in blocks for strip in block):
        needed = _height(chain, gap)
        moves = used + needed > PAGE_HEIGHT and needed <= PAGE_HEIGHT
        for position, strip in enumerate(chain):
            space = max(gap, strip.before)
            full = used + space + strip.height > PAGE_HEIGHT or (moves and not position)
            if used and (full or strip.new_page):
                page, used = page + 1, strip.heading
                space = strip.before if strip.new_page else 0
            used, gap = used + space + strip.height, strip.after
            pages.append(page)
    firsts, position = [], 0
    for block in blocks:
        firsts.append(pages[position])
        position += len(block)
    return firsts


def _chains(strips: Iterable[Strip]) -> Iterator[list[Strip]]:
    chain: list[Strip] = []
    for strip in strips:
        chain.append(strip)
        if not strip.with_next:
            yield chain
            chain = []
    yield chain


def _height(chain: list[Strip], gap: float) -> float:
    height = 0.0
    for strip in chain:
        height, gap = height + max(gap, strip.before) + strip.height, strip.after
    return height
