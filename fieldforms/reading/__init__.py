"""From a grid of text, however it was typed, to rows of a form. `rows.read_sheet` is the way in.

1. `header_rows` finds the table in the grid.
2. `mapping` decides what each column is, and `filters` which rows are this season's.
3. `lines` makes each row of data a line of texts, and `missing_columns` asks for what they lack.
4. `column_parser` turns each column's texts into cells.
5. `fish_rows` settles what only a whole row can say.

Every doubt on the way is a question in `findings`.
"""
