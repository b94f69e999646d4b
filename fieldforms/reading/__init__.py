"""The spreadsheet reader: from a grid of text, however it was typed, to rows of a form.

`rows.reader.read_sheet` is the way in. Each layer imports only from those listed below it:

- `rows` parses each column's texts, asks for what the sheet lacks, and settles what only a whole
  row can say, such as whether a fish counts as marked.
- `sheet` finds the table in the grid, maps its columns to the form's (`mapping`), and leaves out
  titles, totals, and the rows of other species or years.
- `columns` works out what a column holds from the words of its heading and from its values, and
  asks about any column that could change a count.
- `cells` parses the text of one cell: a date, a number, a code, an age or a site.
- `answers`, `findings` and `headings` are the base. `findings` collects the rows, notes and
  questions, `answers` reads and writes the answers in season.toml, and `headings` looks up a whole
  heading.

A column's "target" is what it is read as: a column of the form, a part of one (`length_cm`,
`date_day`), or one of `findings.NO_TARGET`.

To add a heading rule:

- For a new spelling of a whole heading ("Lgth" for the length), add it to `headings.SPELLINGS`.
  Case, spacing and punctuation do not matter. Spellings apply to every form.
- For a word that may appear anywhere in a heading ("floy" in "Floy no. (left)"), extend a pattern
  in `columns.heading_patterns`, or extend or add a `Clue` in `columns.evidence.CLUES`. These apply
  only to sheets of fish, and the column's values must fit too.

Their tests are in tests/fieldforms/reading, those of patterns and clues in test_evidence.py.
"""
