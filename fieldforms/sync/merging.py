from fieldforms.columns import Cells
from fieldforms.sync.row_states import RowState


def merge(
    row: RowState, cells: Cells, *, base: int, seen: Cells, author: str
) -> tuple[Cells, Cells]:
    """Split an edit into the cells to take, and those that someone else changed meanwhile."""
    stored = row.values()
    if base == 0 and author == row.author:
        base = 1  # the creator never heard that the row arrived, and has since corrected it
    taken, refused = {}, {}
    for name, cell in cells.items():
        if cell == stored[name]:
            continue
        if name in seen:
            unchanged = seen[name] == stored[name]
        else:
            unchanged = row.edited_in.get(name, 0 if stored[name] is None else 1) <= base
        if unchanged:
            taken[name] = cell
        else:
            refused[name] = cell
    return taken, refused
