from django.db.models import QuerySet

from apps.core.external import spellings
from apps.core.filters import IdFilter, SearchFilterSet

from .models import Component, Repair, Tank


class ProductFilter(SearchFilterSet):
    search_fields = ["name"]

    site = IdFilter()


class TankFilter(SearchFilterSet):
    search_fields = [
        "tag",
        "name",
        "equipment_number",
        "functional_location",
        "external_system",
        "product__name",
    ]

    site = IdFilter()
    product = IdFilter()

    class Meta:
        model = Tank
        fields = ["status", "roof_type"]

    def search(self, queryset: QuerySet, name: str, text: str) -> QuerySet:
        numbered = queryset.filter(equipment_number__in=spellings(text))
        return super().search(queryset, name, text) | numbered


class ComponentFilter(SearchFilterSet):
    search_fields = ["kind", "material"]

    tank = IdFilter()

    class Meta:
        model = Component
        fields = ["kind"]


class RepairFilter(SearchFilterSet):
    search_fields = ["plate", "notes"]

    tank = IdFilter("component__tank")

    class Meta:
        model = Repair
        fields = ["kind"]
