"""A project across its years.

`records` gathers them, whether each is a stored season or a summary, and the rest builds on that:

- past years come in through `forms`, or `reading` and `loading`, and `summaries` stores them;
- `exhibits`, `report_exhibits` and `broods` set them side by side;
- `forecast` and `plan` look to the next season;
- `outlook`, `marking_pace`, `timing` and `catch_rates` bring them to bear on the one under way.
"""
