"""Forecasts of a run, and the samples that a study needs."""
