"""The pages that track what the ageing lab and the tag lab were sent, and have sent back."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render

from fieldforms.access import MemberRequest, Permission, season_view
from fieldforms.errors import InputError
from fieldforms.models import Season
from fieldforms.services import labs
from fieldforms.services.seasons import change_protocol

PER_PAGE = 500


@season_view(Permission.EXPORT)
def scales(request: MemberRequest, season: Season) -> HttpResponse:
    """Show the scale cards and age errors, and save the lab's error codes."""
    codes, problem = season.protocol.age_error_codes, ""
    text = request.POST.get("codes", "\n".join(f"{code} {codes[code]}" for code in codes))
    if request.method == "POST":
        try:
            change_protocol(
                season=season,
                author=request.user.username,
                age_error_codes=_parse_error_codes(text),
            )
        except InputError as error:
            problem = str(error)
        else:
            messages.success(request, "The age error codes are saved.")
            return redirect(request.path)
    work = labs.scales(season)
    errors = labs.age_errors(season)
    context = {
        "season": season,
        "work": work,
        "page": Paginator(list(labs.cards(work)), PER_PAGE).get_page(request.GET.get("page")),
        "errors": [(code, codes.get(code), errors[code]) for code in codes | errors],
        "codes": text,
        "problem": problem,
    }
    return render(request, "data/scales.html", context)


def _parse_error_codes(text: str) -> dict[str, str]:
    """Parse lines such as "3 regenerated" into each code's meaning."""
    codes: dict[str, str] = {}
    for number, line in enumerate(text.splitlines(), start=1):
        match line.split(maxsplit=1):
            case [code, _] if code in codes:
                raise InputError(f"Line {number}: code {code} is listed twice.")
            case [code, meaning]:
                codes[code] = meaning
            case [_]:
                raise InputError(f'Line {number}: give a code and its meaning, as "3 regenerated".')
    return codes


@season_view(Permission.EXPORT)
def heads(request: MemberRequest, season: Season) -> HttpResponse:
    """Show the heads that are still at the tag lab, and the results that match no fish."""
    work = labs.heads(season)
    out = list(labs.shipping_list(work, season.protocol).rows())
    page = Paginator(out, PER_PAGE).get_page(request.GET.get("page"))
    return render(request, "data/heads.html", {"season": season, "work": work, "page": page})
