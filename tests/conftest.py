import gc
from types import SimpleNamespace

import pytest
from django.test import Client
from hypothesis import settings
from rest_framework.test import APIClient

from fieldforms.folders.loading import load_season
from fieldforms.folders.reading import read_folder
from fieldforms.models import Membership, Token, User
from fieldforms.protocol import read_protocol
from fieldforms.services.seasons import get_or_create_project, start_season
from tests.cast import CHILKAT, DEMO_SEASONS, PASSWORD
from tests.reuse import reused

pytest_plugins = ["tests.needs", "tests.installations"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


# Browser tests are slow. These take rows through the server in ways that the two databases could
# treat differently; the others are about what a page does, and one database is enough.
BROWSER_TESTS_FOR_BOTH = {"test_convergence", "test_failures", "test_first_start"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        fixtures = set(getattr(item, "fixturenames", ()))
        uses_database = {"db", "transactional_db"} & fixtures or item.get_closest_marker(
            "django_db"
        )
        if item.get_closest_marker("sqlite_only"):
            continue
        in_browser = "playwright" in fixtures
        if uses_database and (not in_browser or item.path.stem in BROWSER_TESTS_FOR_BOTH):
            item.add_marker("database")


def pytest_collection_finish():
    # Or the collector would keep walking through every library that the tests have imported.
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture
def season(db):
    """An empty season with Chilkat's protocol."""
    return start_season(protocol=read_protocol(CHILKAT))


@pytest.fixture
def people(season):
    """One of each role, and an outsider, who leads another river's project."""

    def person(name, project=None, role=None, **flags):
        user = User.objects.create_user(name, password=PASSWORD, **flags)
        if project:
            Membership.objects.create(user=user, project=project, role=role)
        return user

    return SimpleNamespace(
        crew=person("crew", season.project, "crew"),
        second_crew=person("second_crew", season.project, "crew"),
        leader=person("leader", season.project, "leader"),
        regional=person("regional", is_regional=True),
        outsider=person("outsider", get_or_create_project("Taku River Chinook"), "leader"),
        administrator=person("administrator", is_superuser=True),
    )


@pytest.fixture
def demo(people):
    """`demo("unuk-2006")` stores a demo season, and gives the crew and the leader their roles."""

    def load(slug):
        season = reused(slug, lambda: load_season(read_folder(DEMO_SEASONS / slug))[0])
        for role in ("crew", "leader"):
            Membership.objects.create(user=getattr(people, role), project=season.project, role=role)
        return season

    return load


@pytest.fixture
def as_user(people):
    """`as_user("leader")` is a signed-in test client."""

    def sign_in(name):
        client = Client()
        client.force_login(getattr(people, name), "django.contrib.auth.backends.ModelBackend")
        return client

    return sign_in


@pytest.fixture
def api(people):
    """`api("crew")` is a REST client that holds a token."""

    def with_token(name):
        client = APIClient()
        client.credentials(HTTP_AUTHORIZATION=f"Token {Token.issue(getattr(people, name), 'test')}")
        return client

    return with_token


@pytest.fixture
def sync(api, season):
    """`sync(change, ...)` posts a batch, as the crew unless told, and returns its results."""

    def post(*changes, by="crew"):
        url = f"/api/v1/seasons/{season.slug}/sync/"
        response = api(by).post(url, {"changes": changes}, format="json")
        assert response.status_code == 200, response.content
        return response.json()["results"]

    return post
