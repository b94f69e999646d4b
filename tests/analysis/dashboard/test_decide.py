from urllib.parse import urlencode

from analysis.models import Estimate
from fieldforms.services.seasons import change_protocol
from tests.analysis.dashboard.page_text import words
from tests.analysis.dashboard.stages import settle

IN_FORCE = {
    "composition_from": "both events",
    "min_mm_0": 500,
    "min_mm_1": 660,
    "marking": "periods",
    "first_days": "07-08, 07-24",
}


def trial(**choices):
    return f"/seasons/blossom-2005/decide/?{urlencode(IN_FORCE | choices)}"


def adopt(client, season, url, reason="The crews asked for it."):
    return client.post(url, {"reason": reason, "edits": season.protocol_changes.count()})


def test_the_form_starts_from_the_choices_in_force(blossom, as_user):
    form = as_user("crew").get("/seasons/blossom-2005/decide/").context["form"]
    assert {field.name: field.value() for field in form if field.value()} == IN_FORCE | {
        "order": "km 6-9\nkm 10+\nLower river"
    }
    assert "These are the choices in force." in words(as_user("crew").get(trial()))


def test_a_trial_shows_its_effect_and_changes_nothing(blossom, as_user):
    regional, url, revision = (
        as_user("regional"),
        trial(min_mm_0=499, min_mm_1=500, estimator="chapman"),
        blossom.revision,
    )
    assert "Working it out" in words(regional.get(url))
    settle(blossom)
    page = words(regional.get(url))
    assert "M/C/R 170/270/49 215/311/54" in page  # the medium fish, 45/41/5, join the large
    assert "Of large fish 926 (SE" in page
    assert "1,224 (SE" in page  # 216 × 312 / 55 − 1
    assert (blossom.revision, "Adopt" in page) == (revision, False)
    assert adopt(regional, blossom, url).status_code == 403


def test_a_leader_overrules_with_a_reason_and_both_stay_on_record(blossom, as_user):
    leader = as_user("leader")
    url = trial(estimator="darroch", composition_from="event 1", first_days="07-08 07-20")
    landing = adopt(leader, blossom, url, "Late fish kept to the upper river.").url
    settle(blossom)
    large = Estimate.of(blossom).result["classes"]["large"]
    assert (large["recommended_method"], large["method"]) == ("chapman", "darroch")
    assert (large["composition_from"], large["strata"]["marking"][1]) == ("event 1", "from 20 Jul")
    page = words(leader.get(landing))
    assert "Recommended: Chapman . Chosen: Darroch . Overruled" in page
    assert "leader Marking strata: periods from 8 Jul and 20 Jul (was periods from 8 Jul" in page
    assert "Late fish kept to the upper river." in page


def test_tributaries_can_be_pooled_and_a_class_split(blossom, as_user):
    adopt(as_user("leader"), blossom, trial(group_0="Upper", group_1="Upper", breaks_1="780"))
    settle(blossom)
    large = Estimate.of(blossom).result["classes"]["large"]
    assert "Upper" in large["strata"]["recovery"]
    assert large["stratified"]["length_breaks"] == [780]
    assert "Abundance of large fish by stratum" in words(
        as_user("leader").get("/seasons/blossom-2005/report/")
    )


def test_a_decision_needs_a_reason_of_its_own(blossom, as_user):
    for reason in "", "  ", "The published estimate pools both events.":
        page = adopt(as_user("leader"), blossom, trial(estimator="darroch"), reason)
        assert "Give your reason" in words(page)
    assert not blossom.protocol_changes.exists()


def test_choices_that_cannot_be_are_named(blossom, as_user):
    for choices, message in (
        ({"min_mm_1": 400}, "from the shortest up"),
        ({"first_days": "07-32"}, '"07-32" is not a month and day'),
        ({"first_days": "7"}, '"7" is not a month and day'),
        ({"first_days": ""}, "Give the first day of each period."),
        ({"breaks_1": "long"}, "Give lengths in millimetres"),
        ({"breaks_1": "800", "estimator": "chapman"}, "Chapman takes each class whole."),
    ):
        assert message in words(adopt(as_user("leader"), blossom, trial(**choices)))
    assert not blossom.protocol_changes.exists()


def test_a_trial_cannot_be_adopted_over_a_later_change_or_a_lock(blossom, as_user):
    leader, url = as_user("leader"), trial(estimator="darroch")
    change_protocol(season=blossom, author="another", finished=True)
    assert "changed while this page was open" in words(
        leader.post(url, {"reason": "x", "edits": 0})
    )
    assert "The season is locked." in words(adopt(leader, blossom, url))
    assert blossom.protocol_changes.count() == 1


def test_each_decision_keeps_its_own_reason_and_the_general_one_stays(blossom, as_user):
    leader = as_user("leader")
    adopt(leader, blossom, trial(estimator="darroch"), "Late fish kept apart.")
    adopt(leader, blossom, trial(estimator="darroch", first_days="07-08 07-20"), "The flood.")
    settle(blossom)
    decisions = type(blossom).objects.get(pk=blossom.pk).protocol.decisions
    assert decisions.reasons == {"estimator": "Late fish kept apart.", "strata": "The flood."}
    trail = Estimate.of(blossom).result["trail"]
    assert {step["topic"]: step["reason"] for step in trail if step["reason"]} == {
        "estimator": "Late fish kept apart.",
        "composition": "The published estimate pools both events.",
    }


def test_the_same_groups_of_sites_in_another_order_are_no_change(blossom, as_user):
    strata = blossom.protocol.as_json()["strata"] | {"recovery": {"Upper": ["km 10+", "km 6-9"]}}
    change_protocol(season=blossom, author="leader", strata=strata)
    for second, changed in ("Upper", []), ("", ["strata"]):
        form = as_user("crew").get(trial(group_0="Upper", group_1=second)).context["form"]
        assert (form.errors, list(form.changes)) == ({}, changed)


def test_adopting_records_the_form_and_not_the_trial_last_shown(blossom, as_user):
    sent = IN_FORCE | {"estimator": "joint", "reason": "Two assumptions fail.", "edits": 0}
    assert as_user("leader").post(trial(estimator="darroch"), sent).status_code == 302
    assert blossom.protocol_changes.get().after["decisions"]["estimator"] == "joint"


def test_a_form_put_back_to_the_choices_in_force_adopts_nothing(blossom, as_user):
    sent = IN_FORCE | {"reason": "Late fish kept apart.", "edits": 0}
    assert as_user("leader").post(trial(estimator="darroch"), sent).context["problem"]
    assert not blossom.protocol_changes.exists()


def test_showing_the_effect_keeps_the_reason_and_adopts_nothing(blossom, as_user):
    sent = IN_FORCE | {"estimator": "joint", "reason": "A draft", "edits": 0, "show": 1}
    page = as_user("leader").post(trial(estimator="darroch"), sent, follow=True)
    assert (page.context["form"]["estimator"].value(), page.context["reason"]) == (
        "joint",
        "A draft",
    )
    assert "draft" not in page.redirect_chain[0][0]
    assert not blossom.protocol_changes.exists()


def test_a_missing_reason_does_not_hide_a_later_change(blossom, as_user):
    change_protocol(season=blossom, author="another", peak_count=9)
    page = as_user("leader").post(trial(estimator="darroch"), {"reason": "", "edits": 0})
    assert "another changed peak_count" in words(page)
