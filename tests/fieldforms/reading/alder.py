"""An invented season of eight captures and ten inspections, as columns to change."""

CAPTURES = {
    "date": [f"2024-06-{day}" for day in range(14, 22)],
    "site": ["Lower Eddy"] * 8,
    "sex": list("MFMFMFMF"),
    "length_mm": [545, 810, 735, 905, 600, 775, 860, 790],
    "tag_number": range(4101, 4109),
}
GROUNDS = {
    "date": [f"2024-08-{day}" for day in range(13, 23)],
    "site": ["Birch Creek"] * 10,
    "sex": list("MFFFMFMFMM"),
    "length_mm": [545, 810, 905, 775, 570, 820, 700, 880, 765, 615],
    "age": ["1.2", "1.3", "1.4", "1.3", "1.2", "1.3", "1.3", "1.4", "1.3", "1.2"],
    "tag_number": [4101, 4102, 4104, 4106, *[""] * 6],
}
# Counted from the two tables above.
PLAIN = {"medium": [2, 3, 1], "large": [6, 7, 3]}
ONE_TAG_LOST = PLAIN | {"large": [6, 7, 4]}
NOT_THE_LAST = PLAIN | {"medium": [2, 2, 1]}
TAGS, LENGTHS = GROUNDS["tag_number"], GROUNDS["length_mm"]


def without(name, columns=GROUNDS):
    return {each: cells for each, cells in columns.items() if each != name}
