from analysis.models.estimates import Estimate, Question, Timeline
from analysis.models.years import PastYear, Plan

__all__ = ["Estimate", "PastYear", "Plan", "Question", "Timeline"]
