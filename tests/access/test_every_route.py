"""Every route, as everyone. A route that is not in RULES fails."""

import uuid
from copy import deepcopy

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from analysis.recompute import refresh
from fieldforms.models import FORMS, Device, Import, Membership, User
from fieldforms.services.accounts import password_path
from tests.cast import change, edit, enter
from tests.faults.long_write import long_write

NOBODY = set()
ADMINISTRATOR = {"administrator"}
LEADERS = ADMINISTRATOR | {"leader"}
CREWS = LEADERS | {"crew", "regional_crew"}
OFFICE = LEADERS | {"regional", "regional_crew"}
MEMBERS = CREWS | OFFICE
SIGNED_IN = MEMBERS | {"outsider", "nobody"}
ANYONE = SIGNED_IN | {"stranger"}

# Who may GET and who may POST, by route.
RULES = {
    "healthz device service-worker manifest login choose-password": (ANYONE, ANYONE),
    "connect": (ANYONE, NOBODY),
    "root-certificate": (NOBODY, NOBODY),  # there is one only under --https
    "logout": (NOBODY, ANYONE),
    "first-administrator": (NOBODY, NOBODY),  # an administrator exists
    "move-demo-on": (NOBODY, NOBODY),  # only the demo's users, in its simulated season
    "home account region archives": (SIGNED_IN, SIGNED_IN),
    "schema api-docs api-seasons": (SIGNED_IN, NOBODY),
    "revoke-token": (NOBODY, SIGNED_IN),  # and only their own
    "staff new-project": (ADMINISTRATOR, ADMINISTRATOR),
    "people new-season delete-season protocol upload import import-progress": (LEADERS, LEADERS),
    "protocol-forms": (LEADERS, LEADERS),
    "reopen": (NOBODY, LEADERS),
    "lock accept fix settle decide-held sign-out-device undo undo-import": (NOBODY, LEADERS),
    "season freshness fieldwork assumptions composition decide catch-rate fish tag": (
        MEMBERS,
        LEADERS,
    ),
    "report report-file project past-years past-year planning": (MEMBERS, LEADERS),
    "entry review sheets protocol-text": (MEMBERS, LEADERS),
    "row": (MEMBERS, CREWS),
    "carry": (CREWS, CREWS),
    "load-archive": (LEADERS, LEADERS),
    "upload-archive preview-archive": (LEADERS | {"outsider"},) * 2,  # who leads another project
    "data imported scales heads": (OFFICE, LEADERS),
    "api-sync": (NOBODY, CREWS),
    "api-estimate api-changes": (MEMBERS, NOBODY),
    "api-harvest api-exclusions": (MEMBERS, LEADERS),
    " ".join(f"api-{t}" for t in FORMS if t not in ("harvest", "exclusions")): (MEMBERS, CREWS),
    "api-export api-archive api-year-archive": (OFFICE, NOBODY),
}
RULE_OF = {name: rule for names, rule in RULES.items() for name in names.split()}


def routes(patterns, arguments=()):
    for pattern in patterns:
        names = (*arguments, *pattern.pattern.regex.groupindex)
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, names)
        else:
            yield pattern.name, names


@pytest.fixture
def addresses(season, people, sync):
    """The address of every route, with something real behind it."""
    fish = edit(enter(season, length_mm=700), length_mm=1500)
    sync(change(id=fish.row_id, base=1, length_mm=720))
    done = Import.objects.create(
        season=season, key=uuid.uuid4(), name="fish.csv", account={}, after_change=0, last_change=0
    )
    refresh(season.pk)
    keys = {
        "fix": season.flags.get().pk,
        "settle": season.conflicts.get().pk,
        "undo": season.changes.all()[1].pk,
        "sign-out-device": Device.objects.create(season=season, device_id=uuid.uuid4()).pk,
        "revoke-token": people.crew.tokens.get().pk,
    }
    *_, uidb64, token, _ = password_path(people.second_crew).split("/")
    values = {
        "slug": season.slug,
        "project_slug": season.project.slug,
        "year": 2022,
        "key": done.key,
    }
    values |= {
        "table": fish.table,
        "row_id": fish.row_id,
        "kind": "csv",
        "uidb64": uidb64,
        "token": token,
    }
    return {
        name: reverse(
            name, kwargs={each: keys[name] if each == "pk" else values[each] for each in arguments}
        )
        for name, arguments in routes(get_resolver().url_patterns)
    }


def test_every_route_has_a_rule():
    assert sorted(name or "(unnamed)" for name, _ in routes(get_resolver().url_patterns)) == sorted(
        RULE_OF
    )


@pytest.mark.parametrize("person", sorted(ANYONE))
def test_each_person_gets_in_only_where_they_belong(addresses, as_user, people, season, person):
    people.nobody = User.objects.create_user("nobody")
    people.regional_crew = User.objects.create_user("regional_crew", is_regional=True)
    Membership.objects.create(user=people.regional_crew, project=season.project, role="crew")
    cookies = (Client() if person == "stranger" else as_user(person)).cookies
    wrong = []
    for name, address in addresses.items():
        for method, allowed in zip(("get", "post"), RULE_OF[name], strict=True):
            with transaction.atomic():
                client = Client()
                client.cookies = deepcopy(cookies)  # signing out changes them
                response = getattr(client, method)(address)
                transaction.set_rollback(True)
            sent_to_sign_in = response.get("Location", "").startswith("/accounts/login/?next=")
            got_in = response.status_code not in (401, 403, 404, 405) and not sent_to_sign_in
            if got_in != (person in allowed):
                wrong.append((name, method, response.status_code))
            if (
                person not in MEMBERS
                and not response.streaming
                and b"Chilkat River" in response.content
            ):
                wrong.append((name, method, "names the project"))
    assert wrong == []


@pytest.mark.sqlite_only
@pytest.mark.django_db(transaction=True)
def test_every_page_answers_during_a_long_import(addresses, as_user, monkeypatch):
    monkeypatch.setattr("fieldforms.db.write_queue.TIMEOUT", 0)
    client = as_user("administrator")
    client.raise_request_exception = False
    with long_write():
        statuses = {name: client.get(url).status_code for name, url in addresses.items()}
    # These links are only of use to someone who can write.
    turned_away = {name: status for name, status in statuses.items() if status >= 500}
    assert turned_away == {"first-administrator": 503, "choose-password": 503}


def test_a_leader_cannot_reach_another_projects_rows_through_their_own_season(
    addresses, as_user, people, season
):
    outsider = as_user("outsider")
    outsider.post(
        "/projects/taku-river-chinook/new-season/", {"year": 2022, "timezone": "America/Juneau"}
    )
    assert outsider.get("/seasons/taku-2022/review/").status_code == 200
    for name in ("fix", "settle", "undo", "sign-out-device", "row", "imported", "undo-import"):
        assert (
            outsider.post(addresses[name].replace(season.slug, "taku-2022")).status_code == 404
        ), name
    outsider.post(
        "/seasons/taku-2022/review/accept/", {"flag": season.flags.get().pk, "reason": "Mine now"}
    )
    assert season.flags.open().count() == 1


def test_a_signed_in_browser_cannot_be_made_to_write_by_another_site(people):
    client = Client(enforce_csrf_checks=True)
    client.force_login(people.leader, "django.contrib.auth.backends.ModelBackend")
    for address in ("/api/v1/seasons/chilkat-2022/sync/", "/seasons/chilkat-2022/lock/"):
        assert client.post(address, {"changes": []}, "application/json").status_code == 403
