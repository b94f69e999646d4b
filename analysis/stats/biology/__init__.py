"""Estimators of what a run is made of: composition, eggs and tagged fractions."""
