"""Adds, edits and removes records, through the services that the pages use."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.utils.http import parse_etags
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import decorators, exceptions, serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.errors import PreconditionFailed, in_row
from apps.core.errors import Conflict

from ..access import find, require
from ..log.write import locked
from ..models import Role
from .reading import GatedViewSet, SiteView, etag_of
from .serializers import GatedId

MAX_BULK_ROWS = 500
CODING = re.compile(r'(-(gzip|br|deflate|zstd))+"$')


def check_if_match(request: Request, record: Any) -> None:
    if (asked := request.headers.get("If-Match")) is not None:
        # A proxy that compresses marks an ETag as weak (nginx), or adds the coding to it (Apache).
        tags = {CODING.sub('"', tag.removeprefix("W/")) for tag in parse_etags(asked)}
        if not tags & {"*", *etag_of(record).values()}:
            raise PreconditionFailed


def apply_edit(serializer: Any, record: Any, data: Any, request: Request) -> dict[str, Any]:
    """Sets the given fields on the record, and returns those that are not the record's."""
    given = serializer(record, data=data, partial=True, context={"request": request})
    given.is_valid(raise_exception=True)
    if str(data.get("revision", record.revision)) != str(record.revision):
        raise Conflict({"revision": PreconditionFailed.default_detail})
    return _assign(record, given.validated_data)


def _assign(record: Any, values: dict[str, Any]) -> dict[str, Any]:
    columns = {column.name for column in record._meta.concrete_fields}
    for name in columns & values.keys():
        setattr(record, name, values[name])
    return {name: value for name, value in values.items() if name not in columns}


class WritableViewSet(GatedViewSet):
    @contextmanager
    def held(self, row: Any) -> Iterator[Any]:
        """The row read again under its site's lock, so that no edit in between is lost."""
        with locked(row.owning_site):
            yield find(self.request, self.get_queryset(), row.pk)

    def save(self, record: Any, **extras: Any) -> Any:
        """Calls the service."""
        raise NotImplementedError

    def store(self, record: Any, **extras: Any) -> Any:
        return self.save(record, **extras) or record

    def edit(self, row: Any, data: Any) -> Any:
        require(self.actor, row.owning_site, self.writer)
        with self.held(row) as record:
            check_if_match(self.request, record)
            extras = apply_edit(self.get_serializer_class(), record, data, self.request)
            return self.store(record, **extras)


class Adds(WritableViewSet):
    def add(self, data: Any) -> Any:
        given = self.get_serializer(data=data)
        given.is_valid(raise_exception=True)
        record = self.get_queryset().model()
        return self.store(record, **_assign(record, given.validated_data))

    def create(self, request: Request) -> Response:
        return self.shown(self.add(request.data), status.HTTP_201_CREATED)


class Edits(WritableViewSet):
    def partial_update(self, request: Request, pk: str) -> Response:
        return self.shown(self.edit(self.get_object(), request.data))


class Removes(WritableViewSet):
    def remove(self, record: Any) -> None:
        raise NotImplementedError

    def destroy(self, request: Request, pk: str) -> Response:
        with self.held(self.get_object()) as record:
            check_if_match(request, record)
            self.remove(record)
        return Response(status=status.HTTP_204_NO_CONTENT)


class Bulk(Adds):
    """`POST rows/bulk/`."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if (kind := cls.serializer_class) is not None:
            rows: Any = {"request": kind(many=True), "responses": kind(many=True), "filters": False}
            cls.bulk = _own_copy(Bulk.bulk, extend_schema(**rows))  # type: ignore[method-assign]

    def existing(self, data: dict[str, Any]) -> Any:
        """The record that a row of a bulk write edits, if any."""
        if data.get("id") is None:
            return None
        if not isinstance(self, Edits):
            raise exceptions.ValidationError({"id": _("These records are never edited.")})
        return self.referred("id", self.get_queryset().model, data)

    def referred(self, name: str, model: Any, data: dict[str, Any]) -> Any:
        field = GatedId(queryset=model.objects.all())
        field.bind(name, serializers.Serializer(context={"request": self.request}))
        try:
            return field.run_validation(data.get(name))
        except exceptions.ValidationError as error:
            raise exceptions.ValidationError({name: error.detail}) from None

    def bulk(self, request: Request) -> Response:
        """Writes up to 500 rows of one site, all or none. A row with an `id` is an edit."""
        ids = self.write_rows(self.rows_of(request))
        fresh = self.get_queryset().in_bulk(ids)
        # Another writer may have removed one already.
        shown = [fresh[pk] for pk in ids if pk in fresh]
        return Response(self.get_serializer(shown, many=True).data)

    def rows_of(self, request: Request) -> list[Any]:
        rows: Any = request.data
        if not isinstance(rows, list) or not 0 < len(rows) <= MAX_BULK_ROWS:
            raise exceptions.ValidationError(_("Send a list of 1 to %d rows.") % MAX_BULK_ROWS)
        return rows

    def write_rows(self, rows: list[Any]) -> list[int]:
        """Returns the records' ids."""
        with transaction.atomic():
            return self._write_each(rows)

    def _write_each(self, rows: list[Any]) -> list[int]:
        saved: dict[int, Any] = {}
        for index, data in enumerate(rows):
            with in_row(index):
                record = self._write_row(data, saved)
            saved[record.pk] = record
        return list(saved)

    def _write_row(self, data: Any, saved: dict[int, Any]) -> Any:
        if not isinstance(data, dict):
            raise exceptions.ValidationError(_("A row is a JSON object."))
        found = self.existing(data)
        if found and found.pk in saved:
            raise exceptions.ValidationError(_("An earlier row is of the same record."))
        record = self.edit(found, data) if found else self.add(data)
        if saved and record.owning_site != next(iter(saved.values())).owning_site:
            raise exceptions.ValidationError(_("All rows must be of one site."))
        return record


def _own_copy(method: Any, describe: Callable[[Any], Any]) -> Any:
    """An action for one view, since its description in the schema hangs on the function."""

    def bulk(self: Bulk, request: Request) -> Response:
        return method(self, request)

    bulk.__doc__ = method.__doc__
    return describe(decorators.action(["POST"], False, pagination_class=None)(bulk))


class OwnRecordView(SiteView):
    """The one record that a site, tank or product has. It reads as defaults until it is saved."""

    owner: Any
    serializer_class: Any
    writer = Role.ENGINEER
    # Services: `load(owner)` and `store(actor, record)`.
    load: Any
    store: Any

    def _shown(self, record: Any) -> Response:
        return Response(self.serializer_class(record).data, headers=etag_of(record))

    def get(self, request: Request, pk: int) -> Response:
        return self._shown(type(self).load(find(request, self.owner, pk)))

    def patch(self, request: Request, pk: int) -> Response:
        owner = find(request, self.owner, pk, self.writer)
        with locked(owner.owning_site):
            record = type(self).load(owner)
            check_if_match(request, record)
            apply_edit(self.serializer_class, record, request.data, request)
            type(self).store(self.actor, record)
        return self._shown(record)
