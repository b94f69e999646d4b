"""One model for length, sex and strata. `_fit` is the way in, and `_likelihood` the model."""
