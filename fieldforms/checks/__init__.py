"""Checks: small functions that flag a row, and never refuse it.

static/js/checks/ has a twin of each, by the same name, for devices with no network.
tests/fieldforms/checks/cases.toml holds both to the same answers.
"""

# Importing these modules registers their checks.
from fieldforms.checks import effort, exclusions, fish, recoveries, releases, rows  # noqa: F401
from fieldforms.checks.lookup import SeasonRows
from fieldforms.checks.recoveries import MISREAD_TAG, likely_releases
from fieldforms.checks.registry import CHECKS, RaisedFlag, run_checks

__all__ = ["CHECKS", "MISREAD_TAG", "RaisedFlag", "SeasonRows", "likely_releases", "run_checks"]
