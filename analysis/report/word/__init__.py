"""A report as a Word document that survives editing: named styles, fields and equations."""

from analysis.report.word.writing import word_document

__all__ = ["word_document"]
