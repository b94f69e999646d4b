"""A project across its years.

`records` gathers the years, from stored seasons and from summaries, and the rest builds on it:

- past years come in through `forms`, or `reading` and `loading`, and `summaries` stores them;
- `exhibits` compares them in tables and charts;
- `planning` forecasts the next season, and works out the effort that it needs;
- `outlook`, `timing` and `catch_rates` apply them to the season under way.
"""
