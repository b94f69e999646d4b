"""A project across its years: summaries, expansion factors, broods and next year's plan."""
