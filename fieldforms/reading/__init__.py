"""The spreadsheet reader: from a grid of text, however it was typed, to rows of a form.

`rows.reader.read_sheet` is the way in. Each layer imports only from those listed below it:

- `rows` parses each column's texts, asks for what the sheet lacks, settles what only a whole row
  can say, and checks what the tags come to.
- `sheet` finds the table in the grid, maps its columns to the form's (`mapping`), leaves out
  titles and totals, and applies the meanings given to values (`value_meanings`).
- `columns` works out what a column holds from the words of its heading and from its values, and
  asks about any column that could change a count.
- `cells` parses the text of one cell: a date, a number, a code, an age or a site.
- `answers`, `findings` and `headings` are the base. `findings` collects the rows, notes and
  questions, `answers` reads and writes the answers in season.toml, and `headings` looks up a whole
  heading.

A column's "target" is what it is read as: a column of the form, a part of one (`length_cm`,
`date_day`), or one of `findings.NO_TARGET`.

The reader proposes, and a person confirms. What would be a guess that changes a count is a question
with no suggestion. CONTRIBUTING.md says where a heading rule goes.
"""
