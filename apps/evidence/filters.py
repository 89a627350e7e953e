import django_filters
from django.utils.translation import gettext_lazy as _

from apps.core.filters import IdFilter, SearchFilterSet

from .models import AuditNote, DocumentKind


class TankTagFilter(SearchFilterSet):
    search_fields = ("tag", "name", "product__name")


class OfTankFilter(SearchFilterSet):
    search_fields = ("tank__tag",)


class NoteFilter(SearchFilterSet):
    search_fields = ("subject", "text", "answer", "tank__tag")

    state = django_filters.ChoiceFilter(label=_("State"), choices=AuditNote.State.choices)
    tank = IdFilter()


class DocumentFilter(SearchFilterSet):
    search_fields = ("title", "kept_at", "tank__tag")

    kind = django_filters.ChoiceFilter(label=_("Kind"), choices=DocumentKind.choices)
    tank = IdFilter()


class PackFilter(SearchFilterSet):
    search_fields = ("file__sha256", "head_sha256", "job__created_by__username")


class DeletedPackFilter(SearchFilterSet):
    search_fields = ("sha256", "head_sha256", "reason", "deleted_by__username")


class ExclusionFilter(SearchFilterSet):
    search_fields = ("inspection__tank__tag", "reason", "floor_reading__plate")


class CertificateFilter(SearchFilterSet):
    search_fields = ("holder", "number", "issuer")
