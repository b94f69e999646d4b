import pytest
from django.test import Client

from fieldforms.accounts import first_administrator_path
from fieldforms.models import Membership, User
from tests.cast import PASSWORD

PEOPLE = "/projects/chilkat-river-chinook/people/"
NEW_PASSWORD = {"new_password1": "over the falls", "new_password2": "over the falls"}


def signs_in(name, password):
    return (
        Client().post("/accounts/login/", {"username": name, "password": password}).status_code
        == 302
    )


def test_only_the_printed_link_creates_the_first_administrator(db, client):
    form = {"username": "office", "password1": PASSWORD, "password2": PASSWORD}
    assert client.post(f"/first-start/{'0' * 40}/", form).status_code == 404
    link = first_administrator_path()
    assert client.post(link, form).status_code == 302
    assert Client().post(link, form | {"username": "second"}).status_code == 404
    assert [(user.username, user.is_superuser) for user in User.objects.all()] == [("office", True)]


def test_a_leader_adds_and_removes_a_crew_member(as_user):
    leader = as_user("leader")
    assert (
        "too common"
        in leader.post(PEOPLE, {"username": "wheel", "role": "crew", "password": "password"}).text
    )
    leader.post(PEOPLE, {"username": "wheel", "role": "crew", "password": PASSWORD})
    assert signs_in("wheel", PASSWORD)
    leader.post(PEOPLE, {"remove": "wheel"})
    assert not Membership.objects.filter(user__username="wheel").exists()


def test_a_leader_resets_a_password_with_a_link_that_works_once(as_user, client):
    link = as_user("leader").post(PEOPLE, {"reset": "crew"}).context["link"]
    client.post(client.get(link).url, NEW_PASSWORD)
    assert (signs_in("crew", "over the falls"), signs_in("crew", PASSWORD)) == (True, False)
    assert "no longer works" in Client().get(link, follow=True).text


@pytest.mark.parametrize("name", ["outsider", "regional", "administrator"])
def test_a_leader_cannot_take_over_someone_with_a_role_elsewhere(as_user, name):
    leader = as_user("leader")
    leader.post(PEOPLE, {"username": name, "role": "crew", "password": "over the falls"})
    assert not signs_in(name, "over the falls")
    leader.post(PEOPLE, {"username": name, "role": "crew"})
    assert leader.post(PEOPLE, {"reset": name}).status_code == 403


def test_an_administrator_makes_regional_staff_who_see_every_project(as_user, people):
    as_user("administrator").post("/staff/", {"username": "outsider", "role": "is_regional"})
    assert "Chilkat River Chinook" in as_user("outsider").get("/").text


def test_sign_in_is_throttled_for_one_name_and_not_for_the_camp(people):
    for _ in range(10):
        signs_in("crew", "a guess")
    locked = Client().post("/accounts/login/", {"username": "crew", "password": PASSWORD})
    assert (locked.status_code, signs_in("second_crew", PASSWORD)) == (429, True)


def test_a_token_works_until_its_owner_revokes_it(as_user, people):
    crew = as_user("crew")
    key = crew.post("/account/", {"name": "notebook"}).context["key"]
    revoke = f"/account/tokens/{people.crew.tokens.get().pk}/"

    def status():
        return (
            Client().get("/api/v1/seasons/", headers={"Authorization": f"Token {key}"}).status_code
        )

    as_user("leader").post(revoke)
    assert status() == 200
    crew.post(revoke)
    assert status() == 401


def test_a_lost_tablet_is_signed_out(as_user, season):
    tablet, device = (
        as_user("crew"),
        {"id": "7d0c0a52-4a4b-4b53-9f6e-2f0a4f1d8c11", "name": "Kelsall"},
    )
    tablet.post(
        "/api/v1/seasons/chilkat-2022/sync/", {"changes": [], "device": device}, "application/json"
    )
    as_user("leader").post(f"/seasons/chilkat-2022/review/devices/{season.devices.get().pk}/")
    assert tablet.get("/api/v1/seasons/chilkat-2022/changes/").status_code == 401
