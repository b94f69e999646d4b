"""Keyset (cursor) pagination, with a count and optional page numbers.

Links name the last item seen, so a change between pages skips nothing. REST framework's own cursor
pagination has no count or page numbers, and orders by one column only.
"""

from typing import Any

from django.core import signing
from django.core.paginator import InvalidPage, Paginator
from django.db.models import Q, QuerySet
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.utils.urls import remove_query_param, replace_query_param

from fieldforms.api.queries import StrictQuery

PAGE_SIZE, MAX_PAGE_SIZE = 500, 5000


class PageSize(serializers.IntegerField):
    """A page size that is capped or defaulted, never refused.

    The client gets the same rows in the end, whatever the size.
    """

    def to_internal_value(self, data: Any) -> int:
        try:
            size = super().to_internal_value(data)
        except serializers.ValidationError:
            size = 0
        return min(size, MAX_PAGE_SIZE) if size > 0 else PAGE_SIZE


class PageQuery(StrictQuery):
    """The query parameters that choose a page."""

    blank_means_absent = {"page", "page_size"}

    cursor = serializers.CharField(required=False, help_text="As `next` or `previous` gives it.")
    page = serializers.RegexField(
        r"^([0-9]{1,12}|last)$",
        required=False,
        help_text="Numbered pages shift as rows change. To read them all, follow `next`.",
        error_messages={"invalid": 'Give a page number, or "last".'},
    )
    page_size = PageSize(default=PAGE_SIZE, help_text=f"No page holds more than {MAX_PAGE_SIZE:,}.")


class PageSerializer(serializers.Serializer[Any]):
    count = serializers.IntegerField(help_text="In all the pages, as things now stand.")
    next = serializers.URLField(allow_null=True)
    previous = serializers.URLField(allow_null=True)


def paginate(
    items: QuerySet[Any], request: Request, params: dict[str, Any], **first_seen: Any
) -> dict[str, Any]:
    """Return one page of `items`, with the total count and links to its neighbours.

    The `order_by` of `items` must leave no ties, and `params` come from a `PageQuery`. Every later
    page repeats `first_seen` as it was on the first.
    """
    size = params["page_size"]
    signer = signing.Signer(salt=f"cursor of {request.path}")
    order = [str(name) for name in items.query.order_by]
    if "cursor" in params and "page" not in params:
        position, forward, first_seen = _read_cursor(signer, params["cursor"])
        count, rest = items.count(), items.filter(_keyset_filter(order, position, forward=forward))
        found = list((rest if forward else rest.reverse())[: size + 1])
        results, more = found[:size], len(found) > size
        has_previous, has_next = (True, more) if forward else (more, True)
        if not forward:
            results.reverse()
    else:
        count, start = _count_and_offset(items, size, params.get("page", "1"))
        found = list(items[start : start + size + 1])
        results, has_previous, has_next = found[:size], start > 0, len(found) > size

    def link(item: object, *, forward: bool) -> str:
        position = [getattr(item, name.removeprefix("-")) for name in order]
        address = remove_query_param(request.build_absolute_uri(), "page")
        cursor = signer.sign_object([position, forward, first_seen])
        return replace_query_param(address, "cursor", cursor)

    return {
        "count": count,
        "next": link(results[-1], forward=True) if results and has_next else None,
        "previous": link(results[0], forward=False) if results and has_previous else None,
        **first_seen,
        "results": results,
    }


def _read_cursor(signer: signing.Signer, cursor: str) -> Any:
    try:
        return signer.unsign_object(cursor)
    except signing.BadSignature:
        problem = "This route did not give that cursor. Start again without one."
        raise serializers.ValidationError({"cursor": [problem]}) from None


def _count_and_offset(items: QuerySet[Any], size: int, number: str) -> tuple[int, int]:
    """Return the number of items, and the offset of a numbered page."""
    pages = Paginator(items, size)
    try:
        page = pages.validate_number(pages.num_pages if number == "last" else number)
    except InvalidPage:
        raise NotFound(f"Invalid page. They run from 1 to {pages.num_pages}.") from None
    return pages.count, (page - 1) * size


def _keyset_filter(order: list[str], position: list[Any], *, forward: bool) -> Q:
    """Return the filter for items after `position` in the order, or before it if not `forward`."""
    beyond, tied = Q(), Q()
    for term, value in zip(order, position, strict=True):
        name = term.removeprefix("-")
        lookup = "gt" if forward == (term == name) else "lt"
        beyond |= tied & Q(**{f"{name}__{lookup}": value})
        tied &= Q(**{name: value})
    return beyond
