"""Many tanks at once: setting fields, and the defaults for new ones."""

from typing import Any

from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.content import ObjectField, Strict, read
from apps.sites.access import find
from apps.sites.api.reading import SiteView
from apps.sites.api.serializers import MAX_ID, RowSerializer
from apps.sites.api.writing import OwnRecordView
from apps.sites.models import Role, Site

from .. import defaults
from ..edits import MAX_SELECTED
from ..models import TankDefaults
from ..models.component import MAX_COURSES
from ..set_field import FIELDS_OF_PART, FieldChange, Setting, preview, set_field
from .register import ComponentSerializer, TankSerializer


class TankDefaultsSerializer(RowSerializer):
    class Meta:
        model = TankDefaults
        fields = [
            "revision", "soil", "groundwater_depth_m", "soil_resistivity_ohm_cm", "pad", "drainage",
            "temperature_c", "release_barrier", "detection_days", "detectable_loss_m3",
            "detection_reason", "equal_courses", "plate_width_m", "material", "joint", "site",
        ]  # fmt: skip
        read_only_fields = ["site"]


class TankDefaultsView(OwnRecordView):
    """What a new tank or course takes where it is left unknown."""

    owner, serializer_class = Site, TankDefaultsSerializer
    load, store = defaults.defaults_of, defaults.save_defaults


class SettingSerializer(Strict):
    tanks = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=MAX_ID),
        min_length=1,
        max_length=MAX_SELECTED,
    )
    part = serializers.ChoiceField(list(FIELDS_OF_PART), default="tank")
    values = ObjectField(help_text="Fields of a tank, or of a component")
    course = serializers.IntegerField(
        min_value=1, max_value=MAX_COURSES, required=False, help_text="Default: every course"
    )
    only_unknown = serializers.BooleanField(default=False, help_text="Keeps what has a value")
    dry_run = serializers.BooleanField(default=False, help_text="Lists the changes, saving none")


class FieldChangeSerializer(serializers.Serializer):
    tank = serializers.IntegerField()
    component = serializers.IntegerField(allow_null=True)
    field = serializers.CharField()
    old = serializers.JSONField(allow_null=True)
    new = serializers.JSONField(allow_null=True)


class SetFieldsResultSerializer(serializers.Serializer):
    saved = serializers.BooleanField()
    changes = FieldChangeSerializer(many=True)


def _plain(change: FieldChange) -> dict[str, Any]:
    return {
        "tank": change.tank.pk,
        "component": None if change.record is change.tank else change.record.pk,
        "field": change.name,
        "old": getattr(change.old, "pk", change.old),
        "new": getattr(change.new, "pk", change.new),
    }


class SetFieldsView(SiteView):
    """Sets the same values on many tanks, or on one part of each: all of them or none."""

    @extend_schema(request=SettingSerializer, responses=SetFieldsResultSerializer)
    def post(self, request: Request, pk: int) -> Response:
        site = find(request, Site, pk, Role.ENGINEER)
        given = read(SettingSerializer, request)
        tanks = list(site.tanks.filter(pk__in=given["tanks"]))
        if unknown := set(given["tanks"]) - {tank.pk for tank in tanks}:
            raise exceptions.ValidationError(
                {"tanks": _("This site has no tank %d.") % min(unknown)}
            )
        kind = TankSerializer if given["part"] == "tank" else ComponentSerializer
        fields = kind(data=given["values"], partial=True, context={"request": request})
        fields.is_valid(raise_exception=True)
        values = dict(fields.validated_data)
        changed_on = values.pop("product_changed_on", None)
        setting = Setting(
            given["part"], values, given.get("course"), given["only_unknown"], changed_on
        )
        if given["dry_run"]:
            shown = preview(site, tanks, setting)
        else:
            shown = set_field(self.actor, site, tanks, setting)
        return Response(
            {"saved": not given["dry_run"], "changes": list(map(_plain, shown.changes))}
        )


urlpatterns = [
    path("sites/<int:pk>/tank-defaults/", TankDefaultsView.as_view(), name="tank-defaults"),
    path("sites/<int:pk>/set-fields/", SetFieldsView.as_view(), name="set-fields"),
]
