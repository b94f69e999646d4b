"""A protocol page that stays open while another leader saves."""

import pytest

from fieldforms.protocol.toml import to_toml
from fieldforms.services.seasons import change_protocol
from tests.fieldforms.columns import test_forms_page as forms_page
from tests.fieldforms.views.test_protocol import URL, as_shown, protocol_of


@pytest.fixture(params=["settings", "forms", "text"])
def opened(request, as_user, season):
    """A page's address, what it would send, and an edit that makes that invalid."""
    if request.param == "settings":
        return URL, as_shown(as_user("leader")), {"escapement_goal_low": 1750}
    if request.param == "forms":
        return forms_page.URL, forms_page.as_shown(as_user("leader")), {"species": ""}
    return URL + "text/", {"text": to_toml(season.protocol), "edits": 0}, {"text": "["}


def test_an_invalid_field_does_not_use_up_the_warning(as_user, season, opened):
    leader, (url, sent, mistake) = as_user("leader"), opened
    change_protocol(season=season, author="another", peak_count=9)
    refused = leader.post(url, sent | mistake)
    warned = leader.post(url, sent | {"edits": refused.context["edits"]})
    assert protocol_of(season).peak_count == 9
    assert "another changed peak_count" in warned.context["problem"]
    assert leader.post(url, sent | {"edits": warned.context["edits"]}).status_code == 302


def test_an_untouched_page_is_not_said_to_be_saved(as_user, opened):
    url, sent, _ = opened
    assert "Nothing was changed." in as_user("leader").post(url, sent, follow=True).text
