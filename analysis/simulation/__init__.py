"""Whole seasons drawn from a known run, for demonstrations, load tests and checking the methods."""

from analysis.simulation._run import Truth
from analysis.simulation._scenario import Scenario, ScenarioError
from analysis.simulation._simulate import SimulatedSeason, simulate

__all__ = ["Scenario", "ScenarioError", "SimulatedSeason", "Truth", "simulate"]
