"""Use a new installation as its people would, so that it has one of all that can be stored."""

import json
import os
import uuid

from django.apps import apps

from analysis.models import PastYear, Plan
from fieldforms.models import FORMS, Capture, Inspection, Season, Token, User
from fieldforms.services import review
from fieldforms.services.seasons import change_protocol
from fieldforms.sync import Sender, Submission, record
from tests.fieldforms.reading.sheets import bring
from tests.releases.interface import interface

TAILORING = {
    "columns": [{"table": "captures", "name": "vial", "label": "Genetic vial", "unique": True}],
    "gears": {"recovery": ["weir"]},
    "hidden": ["captures.sea_lice"],
    "decisions": {"estimator": "joint", "reasons": {"estimator": "Named in the plan."}},
}
PLAN = {"year": 2023, "run_0": 150, "run_1": 50, "gear_0": "Drift", "gear_0_0": 0.2}
PLAN |= {"tributary_0": "Upper", "tributary_0_0": 0.3, "marked_fraction": 0.2}
PLAN |= {"accuracy": 40, "confidence": 90, "margin": 10, "unreadable": 20}
# A later release may work these out afresh.
DERIVED = ("Estimate", "Flag", "Question", "Timeline")


def edit(row, by, **cells):
    change = Submission(table=row.table, id=row.row_id, base_revision=1, fields=cells)
    record(season=row.season, submissions=[change], sender=Sender(name=by))


def add_people(season):
    for role in "crew", "leader":
        user = User.objects.create_user(role, password=os.environ["PASSWORD"])
        season.project.memberships.create(user=user, role=role)
    Token.issue(user, "A script")
    readiness = {"opens_offline": True, "clock_right": False}
    season.devices.create(device_id=uuid.uuid4(), name="Boat A", user="crew", readiness=readiness)


def correct_and_review(season):
    first, second = Inspection.of(season)[:2]
    edit(first, "leader", length_mm=1350, comment="=1+1, déjà vu")
    edit(first, "crew", length_mm=835, scale_card="NE")
    edit(second, "crew", voided=True)
    doubt = season.flags.filter(code="implausible")
    review.accept_flags(season=season, flags=doubt, reason="Measured twice", by="leader")
    sheet = {"table": first.table, "date": first.date, "site": first.site}
    review.mark_proofread(season=season, by="leader", **sheet)


def tailor_and_import(season):
    change_protocol(season=season, author="leader", peak_count=40, **TAILORING)
    tagged = Capture.of(Season.objects.get()).exclude(tag_number="").last()
    edit(tagged, "crew", vial="007", scale_card="12B")
    sheet = f"Date,Tag,Cause,Reason,Seen by\n2022-09-01,{tagged.tag_number},died,Found dead,crew\n"
    bring(season, sheet, {"form": "exclusions"}, name="exclusions.csv")


def what_is_stored(season):
    def filled(cells):
        return {name: cell for name, cell in cells.items() if cell is not None}

    models = [m for app in ("analysis", "fieldforms") for m in apps.all_models[app].values()]
    return {
        "slug": season.slug,
        "protocol": season.protocol.as_json(),
        "changes": season.changes.count(),
        "rows": {name: list(map(filled, form.of(season).cells())) for name, form in FORMS.items()},
        "records": {m._meta.label: m.objects.count() for m in models if m.__name__ not in DERIVED},
        "interface": sorted(interface()),
    }


def main():
    for work in add_people, correct_and_review, tailor_and_import:
        work(Season.objects.get())
    project = Season.objects.get().project
    PastYear.objects.create(project=project, year=2021, inriver=250, se=30, source="Simulated")
    Plan.objects.create(project=project, inputs=PLAN, author="leader")
    print(json.dumps(what_is_stored(Season.objects.get())))
