"""Devices do anything in any order, and end up agreeing with the server.

The devices are the real ones: the app's own ledger and courier, on IndexedDB, in Chromium.
"""

import itertools
import uuid

import pytest
from django.templatetags.static import static
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, precondition, rule, run_state_machine_as_test

from fieldforms.models import Inspection
from fieldforms.protocol import read_protocol
from fieldforms.services.seasons import start_season
from tests.cast import CHILKAT, USUAL_CELLS, edit

DEVICES = st.sampled_from(range(3))
COLUMNS = st.sampled_from(["length_mm", "fish_number"])
PLACES = st.integers(0, 5)
PLUG_IN = """async (base) => {
    const { Ledger } = await import(`${base}device/ledger.js`);
    const { Courier } = await import(`${base}device/courier.js`);
    const fetch = window.fetch;
    window.fetch = async (url, options) => {
        if (window.link === "down") throw new TypeError("No signal");
        if (window.link === "resending" && options.method) await fetch(url, options);
        const response = await fetch(url, options);
        if (window.link === "losing replies") throw new TypeError("Cut off");
        return response;
    };
    window.setTimeout = () => {}; // the test says when a device sends
    window.BroadcastChannel = class { postMessage() {} }; // a restarted app has no earlier self
    window.start = async (slug) => {
        window.ledger = new Ledger(slug);
        await ledger.load();
        window.courier = new Courier(ledger);
    };
    window.save = (id, cells) => ledger.save("spawning_ground", id, cells);
    window.rows = () => [...ledger.rows.values()].sort((a, b) => a.position - b.position);
}"""


@pytest.mark.slow
def test_devices_end_up_agreeing_with_the_server(visit, people):
    pages = [visit(name, "/healthz") for name in ("crew", "crew", "second_crew")]
    for page in pages:
        page.evaluate(PLUG_IN, static("js/entry/app.js").removesuffix("app.js"))
    numbers, conflicts = itertools.count(300), []  # every value typed is unique, and so traceable

    class Camp(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            self.season = start_season(
                protocol=read_protocol(CHILKAT | {"slug": f"s{next(numbers)}"})
            )
            self.created, self.typed = [], set()
            for device in range(3):
                self.restart(device)
                self.sync(device, "up")
            self.create(0)
            for device in range(3):
                self.sync(device, "up")

        def save(self, device, place, cells):
            rows = pages[device].evaluate("rows()")
            pages[device].evaluate(
                "([id, cells]) => save(id, cells)", [rows[place % len(rows)]["id"], cells]
            )

        def value(self):
            self.typed.add(value := next(numbers))
            return value

        @rule(device=DEVICES)
        def create(self, device):
            self.created.append(str(uuid.uuid4()))
            cells = USUAL_CELLS["spawning_ground"] | {"length_mm": self.value()}
            pages[device].evaluate("([id, cells]) => save(id, cells)", [self.created[-1], cells])

        @rule(device=DEVICES, place=PLACES, column=COLUMNS)
        def correct(self, device, place, column):
            self.save(device, place, {column: self.value()})

        @rule(device=DEVICES, place=PLACES, voided=st.booleans())
        def void(self, device, place, voided):
            self.save(device, place, {"voided": voided})

        @precondition(lambda self: Inspection.of(self.season).exists())
        @rule(column=COLUMNS)
        def correct_in_the_office(self, column):
            edit(Inspection.of(self.season).first(), **{column: self.value()})

        @rule(device=DEVICES, link=st.sampled_from(["up", "down", "losing replies", "resending"]))
        def sync(self, device, link):
            pages[device].evaluate("(link) => ((window.link = link), courier.run())", link)

        @rule(device=DEVICES)
        def restart(self, device):
            pages[device].evaluate("(slug) => start(slug)", self.season.slug)

        def teardown(self):
            for device in [0, 1, 2] * 2:
                self.sync(device, "up")
            on_server = list(Inspection.of(self.season).cells())
            assert sorted(row["id"] for row in on_server) == sorted(self.created)
            for device, page in enumerate(pages):
                for _ in range(2):  # as it stands, and as its disk has it
                    assert page.evaluate("ledger.outbox.entries.size") == 0
                    rows = page.evaluate("rows()")
                    assert [{name: row[name] for name in on_server[0]} for row in rows] == on_server
                    self.restart(device)

            # Each value typed went in once: into a row's history, or into a conflict.
            conflicts.extend(offered := self.season.conflicts.values_list("offered", flat=True))
            written = [
                cell for change in self.season.changes.all() for cell in change.after.values()
            ]
            assert sorted(cell for cell in [*written, *offered] if cell in self.typed) == sorted(
                self.typed
            )

    options = {"max_examples": 12, "stateful_step_count": 30, "phases": [Phase.generate]}
    run_state_machine_as_test(
        Camp, settings=settings(**options, suppress_health_check=list(HealthCheck))
    )
    assert conflicts  # or the hard case was never reached
