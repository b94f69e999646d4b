"""From a grid of text, however it was typed, to rows of a form. `rows.read_sheet` is the way in."""
