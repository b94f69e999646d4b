"""A table of past years, however it was typed. Nothing here is stored.

`figures` is the way in. It takes the sheet's `lines` of data, whose `headings` say what each
column is, reads their `cells`, and checks the `parts` that are added up.
"""
