"""Pasting and typing anywhere in the grid. `visit` fails a test on any script error."""

import pytest
from playwright.sync_api import expect

UPLOAD = "/seasons/chilkat-2022/data/import/"
CORNER = "tr:first-child > td"


@pytest.fixture
def page(visit, people):
    return visit("leader", UPLOAD, permissions=["clipboard-read", "clipboard-write"])


def paste(page, text, *, on):
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.locator(f".paste-grid {on}").click()
    page.keyboard.press("ControlOrMeta+V")


@pytest.mark.parametrize(
    ("clicked", "first", "last"),
    [
        (CORNER, "A1", "B2"),
        ("th:text-is('C')", "C1", "D2"),
        ("th:text-is('3')", "A3", "B4"),
        ("[aria-label='Cell I6']", "I6", "J7"),
    ],
)
def test_cells_land_beside_whatever_was_clicked(page, clicked, first, last):
    paste(page, "Date\tSite\n2022-08-15\tKelsall River\n", on=clicked)
    expect(page.get_by_label(f"Cell {first}", exact=True)).to_have_value("Date", timeout=3000)
    expect(page.get_by_label(f"Cell {first}", exact=True)).to_be_focused()
    expect(page.get_by_label(f"Cell {last}", exact=True)).to_have_value("Kelsall River")


def test_a_single_value_pasted_on_the_corner_fills_the_first_cell(page):
    paste(page, "Date", on=CORNER)
    expect(page.get_by_label("Cell A1", exact=True)).to_have_value("Date", timeout=3000)


def test_keys_pressed_on_the_frame_leave_the_cells_alone(page):
    page.get_by_label("Cell A1", exact=True).fill("Date")
    # Some browsers give the focus to a frame that scrolls.
    frame = page.locator(".paste-grid")
    frame.evaluate("frame => { frame.tabIndex = 0; }")
    for key in ("ArrowDown", "ArrowUp", "Enter"):
        frame.press(key)
    expect(frame).to_be_focused()
    expect(page.get_by_label("Cell A1", exact=True)).to_have_value("Date")
