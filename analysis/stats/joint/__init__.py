"""The joint model of abundance by length, sex and strata.

`fit` is the entry point. `fish` validates the input, and `patterns` groups it by covariates.
`likelihood` defines the model, `solver` maximises it, and `model` turns the fit into numbers of
fish. `estimate`, `replicates`, `curves` and `comparisons` give the results.
"""
