"""Serializers of a site's rows. They hold no rules: models and services do."""

from typing import Any

from django.db.models import DateField, QuerySet
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.core.api.content import DayField, Strict
from apps.core.fields import Between

from ..models import Site, User

MAX_ID = 2**63 - 1


class GatedId(serializers.PrimaryKeyRelatedField):
    """Another site's record is refused just as one that does not exist."""

    def get_queryset(self) -> QuerySet:
        rows: Any = super().get_queryset()
        return rows.visible_to(self.context["request"].user)

    def to_internal_value(self, data: Any) -> Any:
        number = serializers.IntegerField(min_value=1, max_value=MAX_ID).run_validation(data)
        return super().to_internal_value(number)


class Username(serializers.SlugRelatedField):
    def __init__(self, **options: Any) -> None:
        super().__init__(slug_field="username", **options)

    def get_queryset(self) -> QuerySet:
        sites = Site.objects.visible_to(self.context["request"].user)
        return User.objects.filter(memberships__site__in=sites).distinct()

    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(serializers.CharField().run_validation(data))


class RowSerializer(Strict, serializers.ModelSerializer):
    """`Meta.fixed` names the fields that no edit may change."""

    serializer_related_field = GatedId
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        DateField: DayField,
    }

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        kind, options = super().build_standard_field(field_name, model_field)
        for bounds in model_field.validators:
            if isinstance(bounds, Between) and not options.get("read_only"):
                options |= {"min_value": bounds.low, "max_value": bounds.high}
        return kind, options

    def build_relational_field(self, field_name: str, relation_info: Any) -> Any:
        kind, options = super().build_relational_field(field_name, relation_info)
        options.pop("validators", None)
        options["allow_null"] = relation_info.model_field.null
        return Username if relation_info.related_model is User else kind, options

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        for column in self.Meta.model._meta.concrete_fields:  # type: ignore[attr-defined]
            if isinstance(field := fields.get(column.name), serializers.ChoiceField):
                field.allow_blank = column.blank and not column.null
        return fields

    def get_validators(self) -> list[Any]:
        return []

    def get_uniqueness_extra_kwargs(self, field_names: Any, declared: Any, extra: Any) -> Any:
        return extra, {}

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        for name in getattr(self.Meta, "fixed", ()):
            if self.instance and name in attrs and attrs[name] != getattr(self.instance, name):
                raise serializers.ValidationError({name: _("This cannot be changed.")})
        return attrs


class ReasonSerializer(Strict):
    reason = serializers.CharField(max_length=500)
