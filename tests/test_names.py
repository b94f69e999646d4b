"""One word means one thing."""

import ast
from collections import Counter

from tests.cast import ROOT

# Django fixes the first two. The last is both a model and a result of the library, both public.
SHARED = {"Command", "Migration", "Estimate"}


def test_no_two_classes_share_a_name():
    names = Counter(
        node.name
        for package in ("analysis", "escapement", "fieldforms")
        for path in (ROOT / package).rglob("*.py")
        for node in ast.parse(path.read_text(encoding="utf-8")).body
        if isinstance(node, ast.ClassDef)
    )
    assert {name for name, count in names.items() if count > 1} == SHARED
