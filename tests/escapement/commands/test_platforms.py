"""What Windows and macOS do differently, as far as Linux can act it out."""

import io
import subprocess
import sys
import tomllib
from collections import Counter
from pathlib import Path, PurePosixPath, PureWindowsPath

import pytest
from django.db import connection
from packaging.requirements import Requirement

from escapement.cli import use_utf8_output
from escapement.config import folder_hazards
from fieldforms.imports import drafts
from fieldforms.protocol import read_protocol
from tests.cast import CHILKAT, ROOT

# The package's name is the example in "Using Python on Windows", in Python's manual.
STORE = r"Packages\PythonSoftwareFoundation.Python.3.8_qbz5n2kfra8p0\LocalCache\Local"
MOUNTS = """/dev/disk3s1s1 on / (apfs, sealed, local, read-only, journaled)
//ann@nas/Fish%20Data on /Volumes/Fish Data (2) (smbfs, nodev, nosuid, mounted by ann)
nas:/home on /home type nfs4 (rw,relatime)
/dev/sdb1 on /home/ann/disk type ext4 (rw)
"""


@pytest.mark.parametrize(
    ("folder", "warning"),
    [
        (PureWindowsPath(r"C:\Users\ann\AppData\Local\escapement"), None),
        (PureWindowsPath(r"\\?\C:\escapement"), None),
        (PureWindowsPath(rf"C:\Users\ann\AppData\Local\{STORE}\escapement"), "Microsoft Store"),
        (PureWindowsPath(r"C:\Users\ann\OneDrive - State of Alaska\fish"), "cloud"),
        (PureWindowsPath(r"\\nas\share\fish"), "network"),
        (PurePosixPath("/Users/ann/Library/Application Support/escapement"), None),
        (PurePosixPath("/Users/ann/Library/Mobile Documents/com~apple~CloudDocs/fish"), "cloud"),
        (PurePosixPath("/Users/ann/Library/CloudStorage/Box-Box/fish"), "cloud"),
        (PurePosixPath("/Volumes/Fish Data (2)/escapement"), "network"),
        (PurePosixPath("/home/ann/fish"), "network"),
        (PurePosixPath("/home/ann/disk/fish"), None),
    ],
    ids=str,
)
def test_an_unsafe_data_folder_is_warned_of(folder, warning, monkeypatch):
    monkeypatch.setattr(folder_hazards, "_mounts", lambda: MOUNTS)
    found = folder_hazards.hazards(folder)
    assert [warning in each for each in found] == ([True] if warning else [])


def test_piped_output_is_utf8_whatever_the_code_page(monkeypatch):
    pipe = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.setattr(sys, "stdout", pipe)
    monkeypatch.setattr(sys, "stderr", None)  # as under pythonw
    use_utf8_output()
    print("≥ 660 mm, Jilḵáat", end="", flush=True)
    assert pipe.buffer.getvalue() == "≥ 660 mm, Jilḵáat".encode()


def test_a_draft_outlasts_a_reader_and_is_discarded_despite_one(season, monkeypatch):
    tries, replace = Counter(), Path.replace

    def refuse(path):
        raise PermissionError(13, "The file is being used by another process")

    def replace_at_the_second_try(path, target):
        tries[path] += 1
        return replace(path, target) if tries[path] > 1 else refuse(path)

    monkeypatch.setattr(drafts, "RETRY_PAUSES", (0,))
    monkeypatch.setattr(Path, "replace", replace_at_the_second_try)
    draft = drafts.Draft.start(season, "fish.csv", b"", {"form": "captures"})
    progress = drafts.Progress(season, draft.key)
    progress.report("Storing", 1, 2)
    assert drafts.Draft.find(season, draft.key).answers == {"form": "captures"}
    assert progress.current() == {"doing": "Storing", "done": 1, "total": 2}
    monkeypatch.setattr(Path, "unlink", refuse)
    draft.discard()


@pytest.mark.parametrize(
    ("platform", "machine", "extras"),
    [
        ("win32", "ARM64", set()),
        ("win32", "AMD64", {"binary"}),
        ("darwin", "arm64", {"binary"}),
        ("linux", "aarch64", {"binary"}),
    ],
)
def test_psycopg_is_always_installed_and_its_binary_where_there_is_one(platform, machine, extras):
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    there = {"sys_platform": platform, "platform_machine": machine}
    psycopg = [each for each in map(Requirement, listed) if each.name == "psycopg"]
    wanted = [each.extras for each in psycopg if not each.marker or each.marker.evaluate(there)]
    assert set.union(*wanted) == extras


def test_a_zone_is_stored_in_its_proper_spelling():
    protocol = read_protocol(CHILKAT | {"timezone": "america/juneau"})
    assert protocol.as_json()["timezone"] == "America/Juneau"


@pytest.mark.sqlite_only
def test_sqlite_asks_macos_for_a_full_sync(db):
    assert connection.cursor().execute("PRAGMA fullfsync").fetchone() == (1,)


def test_numpy_is_held_to_one_thread_before_it_loads(tmp_path, monkeypatch):
    monkeypatch.delenv("OPENBLAS_NUM_THREADS")
    monkeypatch.setenv("ESCAPEMENT_HOME", str(tmp_path))
    code = (
        "import os, sys, escapement.cli, escapement.celery, escapement.settings;"
        "print(os.environ['OPENBLAS_NUM_THREADS'], 'numpy' in sys.modules)"
    )
    told = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert told.split() == ["1", "False"]
