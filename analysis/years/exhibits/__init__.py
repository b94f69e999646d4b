"""Tables and charts that set a project's years side by side."""
