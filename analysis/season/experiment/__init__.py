"""The counted fish as an experiment: its strata, tests and stage."""
