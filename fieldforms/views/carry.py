"""The page that loads a carry file from an offline device."""

from collections import Counter
from typing import Any

from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import render

from fieldforms.access import MemberRequest, Permission, season_view
from fieldforms.errors import InputError
from fieldforms.models import Season
from fieldforms.sync.carry import load_carry_file
from fieldforms.views.base import sender_of


@season_view(Permission.ENTER, to_post=Permission.ENTER)
def carry(request: MemberRequest, season: Season) -> HttpResponse:
    context: dict[str, Any] = {"season": season}
    if request.method == "POST":
        upload = request.FILES.get("file")
        try:
            if upload is None:
                raise InputError("Choose a carry file first.")
            if (upload.size or 0) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
                raise InputError(f"{upload.name} is far too large to be a carry file.")
            results = load_carry_file(
                season=season,
                name=str(upload.name),
                content=upload.read(),
                sender=sender_of(request),
            )
        except InputError as error:
            context["problem"] = str(error)
        else:
            context["counts"] = dict(Counter(str(result["status"]) for result in results))
            context["rejected"] = [result for result in results if result.get("errors")]
            context["loaded"] = upload.name
    return render(request, "review/carry.html", context)
