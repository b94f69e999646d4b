"""The description of the run: its ages, sexes, lengths, eggs, wire tags, timing and peak count.

This step follows `estimators`, because composition and egg production weight each size class by its
estimated abundance. Nothing here changes an estimate.
"""
