from typing import Any

from django.utils.translation import gettext as _
from rest_framework import exceptions, pagination
from rest_framework.request import Request


class Pagination(pagination.CursorPagination):
    ordering = "pk"
    page_size = 200
    page_size_query_param = "page_size"
    max_page_size = 1000

    def decode_cursor(self, request: Request) -> Any:
        if "changed_since" in request.query_params:
            raise exceptions.ValidationError({"changed_since": _("This list has no such filter.")})
        cursor = super().decode_cursor(request)
        position: Any = cursor and cursor.position
        if position is not None and not (position.isdecimal() and len(position) <= 18):
            raise exceptions.ValidationError({"cursor": _("Follow `next` as it was given.")})
        return cursor


class NewestFirst(Pagination):
    ordering = "-pk"
