"""The last step of the analysis: judging how far each estimate can be trusted.

From the fitted size classes, these modules give the standing of each assumption, the cautions, the
decision trail, the precision, the in-season range and the verdicts on the goal and objectives.
Pages and reports repeat these judgements, and make none of their own.
"""
