import pytest
from django.test import Client

from fieldforms.models import Membership, User
from fieldforms.services.accounts import first_administrator_path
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


@pytest.mark.parametrize(("page", "role"), [(PEOPLE, "crew"), ("/staff/", "is_regional")])
def test_the_page_asks_before_giving_a_role_to_someone_elsewhere(as_user, people, page, role):
    administrator = as_user("administrator")
    shown = {field.name: field.value() or "" for field in administrator.get(page).context["form"]}
    typed = shown | {"username": "Outsider", "role": role}
    asked = administrator.post(page, typed)
    assert asked.context["form"].has_error("username", "taken")
    assert people.outsider not in dict(asked.context["roles"])

    ticked = typed | {asked.context["form"].visible_fields()[-1].name: "on"}
    other = administrator.post(page, ticked | {"username": User.objects.create_user("other")})
    assert other.context["form"].has_error("username", "taken")
    assert people.outsider in dict(administrator.post(page, ticked, follow=True).context["roles"])
    assert administrator.post(page, typed).status_code == 302  # they are listed now


def test_a_leader_resets_a_password_with_a_link_that_works_once(as_user, client):
    link = reset(as_user("leader"), "crew")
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


def reset(client, name, page=PEOPLE):
    return client.post(page, {"reset": name}, follow=True).context["link"]


def works(link):
    return Client().get(link, follow=True).context["validlink"]


@pytest.mark.parametrize(("page", "name"), [(PEOPLE, "crew"), ("/staff/", "regional")])
def test_reloading_the_page_of_a_link_resets_nobody(as_user, client, page, name):
    administrator = as_user("administrator")
    address = administrator.post(page, {"reset": name}).url
    link = administrator.get(address).context["link"]
    client.post(client.get(link).url, NEW_PASSWORD)
    assert link not in administrator.get(address, follow=True).text
    assert signs_in(name, "over the falls")


def test_reloading_the_page_of_a_token_makes_no_other(as_user, people):
    crew = as_user("crew")
    address = crew.post("/account/", {"name": "notebook"}).url
    key = crew.get(address).context["key"]
    assert key not in crew.get(address, follow=True).text
    assert people.crew.tokens.count() == 1


def test_the_next_person_at_a_browser_is_not_shown_a_waiting_token(as_user):
    response, leader = as_user("crew").post("/account/", {"name": "notebook"}), as_user("leader")
    leader.cookies.update(response.cookies)
    assert leader.get(response.url).url == "/account/"


def test_one_press_ends_the_password_the_sign_ins_and_the_tokens_of_that_person(as_user, api):
    clients = {name: (as_user(name), api(name)) for name in ("crew", "second_crew")}
    reset(as_user("leader"), "crew")

    def ways_in(name):
        statuses = [client.get("/api/v1/seasons/").status_code for client in clients[name]]
        return [signs_in(name, PASSWORD), *statuses]

    assert ways_in("crew") == [False, 401, 401]
    assert ways_in("second_crew") == [True, 200, 200]


@pytest.mark.parametrize("name", ["outsider", "leader"])
def test_a_reset_that_is_refused_ends_nothing(as_user, api, name):
    leader, script = as_user("leader"), api(name)
    leader.post(PEOPLE, {"username": "outsider", "role": "crew"})
    assert leader.post(PEOPLE, {"reset": name}).status_code == 403
    assert (signs_in(name, PASSWORD), script.get("/api/v1/seasons/").status_code) == (True, 200)


TAKU = "/projects/taku-river-chinook/people/"
ENDS_OF_A_LINK = {
    "its person joins another project": (TAKU, {"username": "crew", "role": "crew"}),
    "its person becomes regional staff": ("/staff/", {"username": "crew", "role": "is_regional"}),
    "its person becomes administrator": ("/staff/", {"username": "crew", "role": "is_superuser"}),
    "its person is removed": (PEOPLE, {"remove": "crew"}),
    "its maker is made crew": (PEOPLE, {"username": "leader", "role": "crew"}),
    "its maker is removed": (PEOPLE, {"remove": "leader"}),
    "its maker is reset": (PEOPLE, {"reset": "leader"}),
    "a newer one is made": (PEOPLE, {"reset": "crew"}),
}


@pytest.mark.parametrize("event", ENDS_OF_A_LINK)
def test_a_link_dies_even_with_its_page_open_when(as_user, client, event):
    link = reset(as_user("leader"), "crew")
    open_page = client.get(link).url
    as_user("administrator").post(*ENDS_OF_A_LINK[event])
    client.post(open_page, NEW_PASSWORD)
    assert (works(link), signs_in("crew", "over the falls")) == (False, False)


def test_a_link_outlives_a_new_role_that_its_maker_could_reset(as_user):
    administrator = as_user("administrator")
    link = reset(administrator, "crew")
    administrator.post(TAKU, {"username": "crew", "role": "leader"})
    assert works(link)


def test_a_link_cannot_be_passed_off_as_that_of_another_maker(as_user, people):
    link = reset(as_user("leader"), "crew")
    start, token, _ = link.rsplit("/", 2)
    for maker in (people.administrator.pk, 0, 10**17, 10**30, "x"):
        assert not works(f"{start}/{maker}-{token.partition('-')[2]}/")
    assert works(link)


def test_an_administrator_makes_regional_staff_who_see_every_project(as_user, people):
    as_user("administrator").post("/staff/", {"username": "outsider", "role": "is_regional"})
    assert "Chilkat River Chinook" in as_user("outsider").get("/").text


def test_an_administrator_is_made_regional_staff_only_by_another(as_user, people, season):
    administrator = as_user("administrator")
    administrator.post("/staff/", {"username": "outsider", "role": "is_superuser"})
    for name in ("outsider", "administrator"):
        administrator.post("/staff/", {"username": name, "role": "is_regional"})
    assert User.objects.get(is_superuser=True) == people.administrator
    assert User.objects.get(username="outsider").is_regional
    season.project.refresh_from_db()
    assert "outsider" in season.project.former_people  # their waiting rows keep their name


def test_someone_added_again_without_a_password_is_not_said_to_have_one(as_user):
    leader, wheel = as_user("leader"), {"username": "wheel", "role": "crew"}
    leader.post(PEOPLE, wheel, follow=True)
    leader.post(PEOPLE, {"remove": "wheel"}, follow=True)
    assert "cannot sign in until" in leader.post(PEOPLE, wheel, follow=True).text


def test_regional_staff_who_are_made_crew_are_still_offered_the_exports(as_user):
    as_user("leader").post(PEOPLE, {"username": "regional", "role": "crew"})
    offered = {
        name: "/chilkat-2022/data/" in as_user(name).get("/seasons/chilkat-2022/review/").text
        for name in ("regional", "crew")
    }
    assert offered == {"regional": True, "crew": False}
    assert "/chilkat-2022/archive/" in as_user("regional").get("/archives/").text


def test_sign_in_is_throttled_for_one_name_and_not_for_the_camp(people):
    for _ in range(10):
        signs_in("crew", "a guess")
    locked = Client().post("/accounts/login/", {"username": "crew", "password": PASSWORD})
    assert (locked.status_code, signs_in("second_crew", PASSWORD)) == (429, True)


def test_a_token_works_until_its_owner_revokes_it(as_user, people):
    crew = as_user("crew")
    key = crew.post("/account/", {"name": "notebook"}, follow=True).context["key"]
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
