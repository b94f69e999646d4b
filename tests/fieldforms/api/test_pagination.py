import pytest

from fieldforms.protocol import read_protocol
from fieldforms.services.seasons import delete_season, start_season
from tests.cast import CHILKAT, edit, enter

URL = "/api/v1/seasons/chilkat-2022/spawning_ground/"


@pytest.fixture
def fish(season):
    return {number: enter(season, fish_number=number) for number in range(1, 8)}


def numbers(page):
    return [row["fish_number"] for row in page["results"]]


@pytest.mark.parametrize("start", [{}, {"page": 1}, {"date": "2022-08-15"}])
def test_no_row_is_skipped_or_repeated_whatever_happens_between_pages(api, season, fish, start):
    client = api("regional")
    meanwhile = [
        lambda: edit(fish[2], voided=True),  # the very row that the cursor names
        lambda: (edit(fish[1], date="2022-08-16"), edit(fish[6], voided=True)),
        lambda: (edit(fish[2], voided=False), enter(season, fish_number=8)),
    ]
    pages = [client.get(URL, start | {"page_size": 2}).json()]
    while pages[-1]["next"]:
        if meanwhile:
            meanwhile.pop(0)()
        if len(pages) == 2:
            enter(season, fish_number=9)
        pages.append(client.get(pages[-1]["next"]).json())
    assert [numbers(page) for page in pages] == [[1, 2], [3, 4], [5, 7], [9, 8]]
    assert [page["count"] for page in pages[:2]] == [7, 6]

    since = client.get(URL, {"changed_since": pages[-1]["until"]}).json()
    assert numbers(since) == [1, 2, 6, 9, 8]  # all that changed after the first page


def test_numbered_pages_and_the_way_back_work(api, fish):
    client = api("crew")
    third = client.get(URL, {"page": 3, "page_size": 2}).json()
    second = client.get(third["previous"]).json()
    first = client.get(second["previous"]).json()
    last = client.get(URL, {"page": "last", "page_size": 2}).json()
    assert [numbers(p) for p in (first, second, third, last)] == [[1, 2], [3, 4], [5, 6], [7]]
    assert (first["previous"], last["next"], third["count"]) == (None, None, 7)
    assert client.get(URL, {"page": 5, "page_size": 2}).status_code == 404


def test_a_page_number_put_on_the_address_of_a_next_page_is_obeyed(api, fish):
    following = api("crew").get(URL, {"page_size": 2}).json()["next"]
    assert numbers(api("crew").get(following + "&page=3").json()) == [5, 6]


def test_a_cursor_of_another_table_is_refused(api, fish):
    following = api("crew").get(URL, {"page_size": 2}).json()["next"]
    reply = api("crew").get(following.replace("spawning_ground", "captures"))
    assert (reply.status_code, list(reply.json())) == (400, ["cursor"])


def test_no_season_is_skipped_when_one_is_deleted_between_pages(api):
    for project, year in [("Chilkat River Chinook", 2023), ("Taku River Chinook", 2024)]:
        other = {"project": project, "year": year, "slug": f"s{year}", "timezone": "UTC"}
        sizes = {"size_classes": CHILKAT["size_classes"]}
        season = start_season(protocol=read_protocol(other | sizes))
        if year == 2023:
            mistake = season
    first = api("regional").get("/api/v1/seasons/", {"page_size": 2}).json()
    delete_season(season=mistake)
    second = api("regional").get(first["next"]).json()
    slugs = [season["slug"] for season in first["results"] + second["results"]]
    assert slugs == ["s2023", "chilkat-2022", "s2024"]
