"""The base of every route to a site's rows: the gate, filters, ETags and idempotent POSTs."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

from django.db.models import QuerySet
from django_filters import FilterSet
from django_filters.rest_framework import DjangoFilterBackend
from drf_spectacular.utils import extend_schema
from rest_framework import decorators, generics, routers, status, views, viewsets
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.paging import Pagination
from apps.core.filters import IdFilter

from ..access import require, require_somewhere, signed_in
from ..models import Record, Role, User
from .feed import ChangePagination
from .idempotency import once


def _is_id(column: Any) -> bool:
    return column.is_relation or column.name.endswith("_id")


@cache
def _with_owners(model: Any, base: Any, names: tuple[str, ...]) -> type[FilterSet]:
    """Any list can be filtered by each record on the way to its site."""
    steps = [step for step in model.site_path.split("__") if step]
    members: dict[str, Any] = {
        step: IdFilter("__".join(steps[: index + 1])) for index, step in enumerate(steps)
    }
    members |= {name: IdFilter() for name in names if _is_id(model._meta.get_field(name))}
    own = [*getattr(getattr(base, "Meta", None), "fields", ()), *names]
    members["Meta"] = type("Meta", (), {"model": model, "fields": own})
    return type(f"{model.__name__}ApiFilter", (base or FilterSet,), members)


class OwnerFilters(DjangoFilterBackend):
    def get_filterset_class(self, view: Any, queryset: Any = None) -> type[FilterSet]:
        return _with_owners(queryset.model, view.filterset_class, tuple(view.filter_by))

    def filter_queryset(self, request: Request, queryset: QuerySet, view: Any) -> QuerySet:
        if getattr(view, "detail", False):
            return queryset
        return super().filter_queryset(request, queryset, view)


def etag_of(record: Any) -> dict[str, str]:
    return {"ETag": f'"{record.revision}"'} if isinstance(record, Record) else {}


class SiteView(views.APIView):
    # False for a POST that only computes.
    writes = True

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        key, post = request.headers.get("Idempotency-Key"), getattr(self, "post", None)
        if key is not None and post and self.writes:
            self.post = lambda *args, **kwargs: once(
                request, key, partial(post, *args, **kwargs), self.prepare
            )

    def prepare(self, request: Request) -> None:
        """Slow work that can be done before the transaction that keeps an Idempotency-Key."""

    @property
    def actor(self) -> User:
        return signed_in(self.request)


class GatedView(SiteView, generics.GenericAPIView):
    """The rows of `queryset` that pass the gate."""

    filter_backends = [OwnerFilters]
    filterset_class: Any = None
    filter_by: Sequence[str] = ()
    # Refuses a write before its content is read. The service has the last word.
    writer = Role.ENGINEER
    # The role that may add a row, if that is a lesser one.
    adder: Role | None = None

    def get_queryset(self) -> QuerySet:
        rows: Any = super().get_queryset()
        people = [f.name for f in rows.model._meta.concrete_fields if f.related_model is User]
        return rows.visible_to(self.request.user).prefetch_related(*people)

    def get_object(self) -> Any:
        row = super().get_object()
        if self.request.method not in SAFE_METHODS:
            require(self.actor, row.owning_site, self.writer)
        return row

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if request.method == "POST" and "pk" not in self.kwargs and hasattr(self, "post"):
            require_somewhere(request.user, self.adder or self.writer)

    def shown(self, row: Any, code: int = status.HTTP_200_OK) -> Response:
        """A row as a GET would now give it."""
        fresh = self.get_queryset().get(pk=row.pk)
        return Response(self.get_serializer(fresh).data, code, headers=etag_of(fresh))


class GatedViewSet(GatedView, viewsets.ReadOnlyModelViewSet):
    lookup_value_regex = "[0-9]{1,18}"

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if cls.queryset is not None and "pagination_class" not in vars(cls):
            logged = issubclass(cls.queryset.model, Record)
            cls.pagination_class = ChangePagination if logged else Pagination

    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        row = self.get_object()
        return Response(self.get_serializer(row).data, headers=etag_of(row))


def act(request: Any = None, responses: Any = None, **options: Any) -> Callable[[Any], Any]:
    """Declares `POST rows/{id}/name/`. `options` replace the view's own, as `writer` does."""
    told = {"request": request, **({"responses": responses} if responses else {})}

    def declare(method: Any) -> Any:
        options.setdefault("url_path", method.__name__.replace("_", "-"))
        action = decorators.action(["POST"], True, pagination_class=None, **options)
        return extend_schema(**told, filters=False)(action(method))

    return declare


def routes(**viewset_by_prefix: type[viewsets.GenericViewSet]) -> list[Any]:
    router = routers.SimpleRouter()
    for name, viewset in viewset_by_prefix.items():
        prefix = name.replace("_", "-")
        router.register(prefix, viewset, basename=prefix)
    return router.urls
