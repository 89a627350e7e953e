"""`changed_since`: a list's changes, read from the change log.

A site's entries are numbered under its lock, so they become visible in order. The bookmark holds
the last number read of each site, and therefore skips nothing that commits late.
"""

import json
import re
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.db.models import Max, QuerySet
from django.utils.translation import gettext as _
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from apps.core.api.paging import Pagination

from ..models import Change, Site

PARAMETER = "changed_since"
BOOKMARK = re.compile(r"(s[0-9]{1,18}n[0-9]{1,18})+|0")


@dataclass
class Window:
    positions: dict[int, int]
    rows: list[Any] = field(default_factory=list)
    removed: set[int] = field(default_factory=set)
    more: bool = False

    @property
    def bookmark(self) -> str:
        return "".join(f"s{site}n{number}" for site, number in self.positions.items()) or "0"


def _moment(text: str) -> datetime:
    # An unescaped plus sign arrives as a space.
    spelt = re.sub(r"(:[0-9]{2}[.0-9]*) (?=[0-9:]{2,5}$)", r"\1+", text)
    try:
        return serializers.DateTimeField().run_validation(spelt)
    except exceptions.ValidationError:
        message = _("Give 0, an ISO 8601 time, or the bookmark of an earlier answer.")
        raise exceptions.ValidationError({PARAMETER: message}) from None


def positions_from(text: str, site_ids: list[int]) -> dict[int, int]:
    if BOOKMARK.fullmatch(text):
        return {int(site): int(number) for site, number in re.findall(r"s(\d+)n(\d+)", text)}
    earlier = Change.objects.filter(site__in=site_ids, recorded_at__lt=_moment(text))
    return dict(earlier.order_by().values_list("site").annotate(Max("sequence")))


def _read_site(window: Window, rows: QuerySet, log: QuerySet[Change], site: int, room: int) -> int:
    """Moves the window over up to `room` entries, and says over how many."""
    unread = log.filter(site=site, sequence__gt=window.positions.get(site, 0)).order_by("sequence")
    entries = list(unread.values_list("sequence", "object_id", "before")[:room])
    if not entries:
        return 0
    window.positions[site] = last = entries[-1][0]
    ids = {object_id for _number, object_id, _before in entries}
    found = list(rows.filter(pk__in=ids).order_by("pk"))
    # Asked after the rows are read: one that has changed again is left for that later entry.
    later = set(
        unread.filter(sequence__gt=last, object_id__in=ids).values_list("object_id", flat=True)
    )
    window.rows += [row for row in found if row.pk not in later]
    # A due date's entry has the row that it replaced as its `before`.
    replaced = {json.loads(before)["id"] for _number, _id, before in entries if before}
    window.removed |= (ids | replaced) - later - {row.pk for row in found}
    window.more |= bool(later)
    return len(entries)


class ChangePagination(Pagination):
    """Pages by id, or through the log if the request has `changed_since`."""

    window: Window | None = None

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> Any:
        if PARAMETER not in request.query_params:
            return super().paginate_queryset(queryset, request, view)
        self.base_url = request.build_absolute_uri()
        sites = Site.objects.visible_to(request.user).order_by("pk")
        site_ids = list(sites.values_list("pk", flat=True))
        self.window = Window(positions_from(request.query_params[PARAMETER], site_ids))
        log = Change.objects.filter(model=queryset.model._meta.label_lower)
        for owner in ("site", "tank"):
            if (asked := request.query_params.get(owner, "")).isdecimal() and len(asked) <= 18:
                log = log.filter(**{f"{owner}_id": int(asked)})
        room = self.get_page_size(request) or 1
        for site in site_ids:
            room -= _read_site(self.window, queryset, log, site, room)
            if not room:
                self.window.more = True
                break
        return self.window.rows

    def get_paginated_response(self, data: Any) -> Response:
        if (window := self.window) is None:
            return super().get_paginated_response(data)
        onward = replace_query_param(self.base_url or "", PARAMETER, window.bookmark)
        return Response(
            {
                "next": onward if window.more else None,
                "bookmark": window.bookmark,
                "results": data,
                "removed": sorted(window.removed),
            }
        )

    def get_paginated_response_schema(self, schema: Any) -> dict[str, Any]:
        page = super().get_paginated_response_schema(schema)
        page["properties"] |= {
            "bookmark": {"type": "string", "description": "The next `changed_since`"},
            "removed": {
                "type": "array",
                "items": {"type": "integer"},
                "description": "Ids that changed and are not in this list now",
            },
        }
        return page

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        own = {
            "name": PARAMETER,
            "in": "query",
            "description": "Only what changed after this: 0, a time, or an earlier `bookmark`",
            "schema": {"type": "string"},
        }
        return [*super().get_schema_operation_parameters(view), own]
