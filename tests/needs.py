"""What some tests need beyond Python. Without it they skip, and the run ends by saying so."""

import os
import shutil
from collections import Counter

import pytest

SKIPPED = "escapement/skipped"  # a key in pytest's cache

CHROMIUM = "Chromium: `sudo apt install chromium-headless-shell`, or put `chromium` on PATH"
FIREFOX = (
    "Firefox: `sudo apt install firefox-esr libnss3-tools`, and put Mozilla's `geckodriver` on PATH"
)
WEBKIT = "WebKit: `sudo apt install webkit2gtk-driver xvfb`"
LIBREOFFICE = "LibreOffice: `sudo apt install libreoffice-calc`, or put `soffice` on PATH"
SERVERS = (
    "PostgreSQL and Redis: `sudo apt install postgresql redis-server`, then set "
    "TEST_DATABASE_URL and TEST_REDIS_URL (see CONTRIBUTING.md)"
)

needs_libreoffice = pytest.mark.skipif(not shutil.which("soffice"), reason=LIBREOFFICE)


def needs(*programs, reason):
    return pytest.mark.skipif(not all(map(shutil.which, programs)), reason=reason)


def server_url(variable):
    return os.environ.get(variable) or pytest.skip(SERVERS)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    skipped = set(config.cache.get(SKIPPED, []) if hasattr(config, "cache") else [])
    for item in items:
        if skipped & {node.nodeid for node in item.listchain()}:
            item.add_marker("skipped_before")


def reason_of(report):
    return report.longrepr[-1].removeprefix("Skipped: ")


def failed_if_skips_are_forbidden(report):
    if report.skipped and os.environ.get("TEST_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"No test may skip here: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return failed_if_skips_are_forbidden((yield))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return failed_if_skips_are_forbidden((yield))


def pytest_terminal_summary(terminalreporter, config):
    skipped = terminalreporter.stats.get("skipped", [])
    if hasattr(config, "cache"):
        config.cache.set(SKIPPED, sorted(report.nodeid for report in skipped))
    if skipped:
        terminalreporter.section("skipped, for want of")
    for reason, count in Counter(map(reason_of, skipped)).most_common():
        terminalreporter.line(f"{count:>4}  {reason}")
