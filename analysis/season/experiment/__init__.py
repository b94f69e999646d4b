"""The second step of the analysis: treating the counted fish as a mark-recapture experiment.

`CountedSeason` holds what all size classes share: the census, strata, stage and length shift. An
`Experiment` holds one class's counts, its tests of selectivity and consistency, and its pooled
estimate. The estimators start from these two.
"""
