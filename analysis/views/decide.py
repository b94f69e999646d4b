"""The pages for trying and adopting decisions, and for the catch-rate fallback."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from analysis import stats
from analysis.dashboard.comparison import comparison
from analysis.dashboard.headline import cautions
from analysis.dashboard.trial import TrialForm
from analysis.exhibits.assessment import Assessment
from analysis.exhibits.estimates.decisions import changed, differences, history
from analysis.formatting import counted
from analysis.models import Estimate
from analysis.recompute.on_request import ask
from analysis.views.live import Live
from analysis.views.what_if import address_of_inputs, submitted_inputs
from analysis.years.catch_rates import catch_rate_table, past_catch_rates
from analysis.years.forms import IndexSitesForm
from analysis.years.records import Years
from fieldforms.access import MemberRequest, Permission, season_view
from fieldforms.errors import InputError
from fieldforms.forms.protocol_version import ProtocolVersion
from fieldforms.models import Season
from fieldforms.protocol import CatchRateYear
from fieldforms.services.seasons import change_protocol


@season_view(Permission.READ)
def decide(request: MemberRequest, season: Season) -> HttpResponse:
    """Show a trial's effect, or adopt the trial on POST.

    The query string holds the trial, so that a leader can send it to a biometrician. What is
    adopted is the form as it was posted, which may have changed since that trial was shown.
    """
    form = shown = TrialForm(request.GET or None, protocol=season.protocol)
    changes = shown.changes if shown.is_valid() else {}
    version, problem = ProtocolVersion(request, season), ""
    reason = request.POST.get("reason", "")
    if "show" in request.POST:
        if reason:  # too long for the address, and not for whoever is sent the address
            request.session[_draft_key(season)] = reason
        return redirect(address_of_inputs(request, shown.fields))
    if request.method == "POST":
        form = TrialForm(submitted_inputs(request, shown.fields) or None, protocol=season.protocol)
        try:
            with version.unchanged(advice="Look at the effect again."):
                adopted = _adopt(season, form, author=request.user.username, reason=reason)
        except InputError as error:
            problem = str(error)
        else:
            lines = ["Your decision is adopted, and is on record.", *adopted]
            messages.success(request, "\n".join(lines))
            return redirect("assumptions", season.slug)
    else:
        reason = request.session.pop(_draft_key(season), "")

    live = Live(Estimate.of(season), ask(season, trial=changes) if changes else None)
    now, tried = Assessment.of(live.estimate), None
    if live.question:
        tried = Assessment.of(live.question, season.protocol.changed(**changes))
    shift = now.result["length_shift"] if now else None
    correction = shift["correction"] if shift else None
    context = {
        "season": season,
        "live": live,
        "form": form,
        "problem": problem,
        "correction": correction is not None and form.query_for_shift(correction),
        "changes": differences(season.settings, changes),
        "comparison": now and comparison(now, tried),
        "cautions": cautions(tried) if tried else [],
        "in_force": shown.is_valid() and not changes,
        "reason": reason,
        "edits": version.edits,
        "history": history(season),
    }
    return render(request, "dashboard/decide.html", context)


def _draft_key(season: Season) -> str:
    """Return the session key that keeps a typed reason while another trial is shown."""
    return f"draft-reason-{season.pk}"


def _adopt(season: Season, form: TrialForm, *, author: str, reason: str) -> list[str]:
    """Put the form's choices in force, and return a description of each that changed."""
    decisions, reason = season.protocol.decisions, " ".join(reason.split())
    if form.errors:
        raise InputError("Correct the choices that are marked below.")
    if not (changes := form.changes):
        raise InputError("Try a choice that differs from the one in force, and then adopt it.")
    if reason in ("", " ".join(decisions.reason.split())):
        raise InputError("Give your reason for this decision.")
    adopted = differences(season.settings, changes)
    reasons = (decisions.reasons or {}) | dict.fromkeys(changed(season.settings, changes), reason)
    decided = changes.get("decisions", decisions.model_dump()) | {"reasons": reasons}
    change_protocol(season=season, author=author, **changes | {"decisions": decided})
    return adopted


@season_view(Permission.READ)
def catch_rate(request: MemberRequest, season: Season) -> HttpResponse:
    """Show the catch-rate model, or store one for the chosen index sites on POST."""
    form = IndexSitesForm(
        request.POST if request.method == "POST" else None, protocol=season.protocol
    )
    years, stored, problem = Years(season.project), season.protocol.catch_rate, ""
    if form.is_valid():
        sites = form.cleaned_data["sites"]
        past = past_catch_rates(years, before=season.year, sites=sites)
        try:
            _model(past)
            settings = {"sites": sites, "history": [year.model_dump() for year in past]}
            change_protocol(season=season, author=request.user.username, catch_rate=settings)
        except (InputError, stats.NotEstimableError) as error:
            problem = str(error)
        else:
            messages.success(request, f"The fallback now rests on {counted(len(past), 'year')}.")
            return redirect(request.path)
    offered = past_catch_rates(years, before=season.year, sites=stored.sites if stored else [])
    context = {"season": season, "form": form, "problem": problem, "stored": stored}
    if stored and stored.history:
        context["years"] = catch_rate_table("The years in this season's model", stored.history)
        try:
            context["model"] = _model(stored.history)
        except stats.NotEstimableError as error:
            context["unusable"] = str(error)
    else:
        context["years"] = catch_rate_table("Past years that could be used", offered)
    return render(request, "dashboard/catch_rate.html", context)


def _model(years: list[CatchRateYear]) -> stats.CatchRateModel:
    return stats.catch_rate_model(
        fish_per_day=[year.fish_per_day for year in years],
        abundance=[year.estimate for year in years],
    )
