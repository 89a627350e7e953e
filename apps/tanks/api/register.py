"""The register: products, tanks, components and repairs."""

from collections.abc import Hashable
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import decorators, exceptions, serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.content import read
from apps.core.external import number_key
from apps.core.fields import not_in_future
from apps.core.filters import PaddedNumberFilter
from apps.inspections.services.repair_checks import repair_notices
from apps.sites.access import require
from apps.sites.api.reading import GatedViewSet, act, routes
from apps.sites.api.serializers import ReasonSerializer, RowSerializer
from apps.sites.api.staged import StagedBulk, Staging
from apps.sites.api.writing import Bulk, Edits, Removes
from apps.sites.log.batch import Batch
from apps.sites.log.write import locked
from apps.sites.models import Site

from .. import filters, services
from ..library import LIBRARY_FIELDS
from ..models import Component, ComponentKind, Plate, Product, ProductChange, Repair, Tank
from ..references import REFERENCE_FIELDS, names_borne, names_sought, tank_by_reference
from ..removal import remove_tanks
from ..staging import stage_checked_component, stage_checked_tank


class ProductSerializer(RowSerializer):
    assumed_fields = serializers.ListField(
        child=serializers.ChoiceField(LIBRARY_FIELDS),
        required=False,
        max_length=len(LIBRARY_FIELDS),
        help_text="Those that the library filled. To confirm one, send its value, or this list "
        "without it",
    )

    class Meta:
        model = Product
        fields = [
            "id", "revision", "name", "eemua_group", "fluid", "density_kg_m3", "viscosity_pa_s",
            "wet", "cap_exemption", "site",
            "longest_internal_years", "longest_external_thickness_years",
            "longest_external_visual_years", "longest_interval_source", "library_entry",
            "flash_class", "flammable", "toxic", "corrosive", "harms_water", "assumed_fields",
            "fire_fluid", "autoignition_c",
        ]  # fmt: skip
        fixed = ["site"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        # A row that is sent back whole, with its list, confirms nothing.
        assumed = getattr(self.instance, "assumed_fields", [])
        kept = attrs.get("assumed_fields", [name for name in assumed if name not in attrs])
        attrs["assumed_fields"] = [name for name in assumed if name in kept]
        return super().validate(attrs)


class ProductViewSet(Bulk, Edits):
    """What a site's tanks hold."""

    queryset = Product.objects.all()
    serializer_class = ProductSerializer
    filterset_class = filters.ProductFilter

    def save(self, record: Product, **extras: Any) -> Product:
        return services.save_product(self.actor, record)


class TankSerializer(RowSerializer):
    product_changed_on = serializers.DateField(
        write_only=True,
        required=False,
        validators=[not_in_future],
        help_text="With a change of product. Default: today",
    )

    class Meta:
        model = Tank
        fields = [
            "id", "product_changed_on", "revision", "tag", "name", "equipment_number",
            "external_system", "functional_location", "status", "built_on", "notes", "simulated",
            "basis_override", "basis_reason", "rbi_reviewed_on", "outage_cost_per_day",
            "diameter_m", "height_m", "fill_height_m", "capacity_m3", "roof_type", "steel",
            "welded", "maintained_to_api653", "temperature_c", "steam_coil", "water_draw",
            "product_side_general", "soil", "groundwater_depth_m", "soil_resistivity_ohm_cm", "pad",
            "drainage", "hard_foundation", "sound_dike", "release_barrier", "barrier_to_api650",
            "cathodic_protection", "detection_days", "detectable_loss_m3", "detection_reason",
            "sensitivity", "leaves_dike", "people_per_hectare", "equipment_cost_per_m2",
            "fire_protection",
            "lining", "lining_applied_on", "lining_life_years", "lining_condition",
            "lining_monitored", "insulation", "insulation_condition", "insulation_complexity",
            "paint_quality", "painted_on", "holds_water", "site", "product",
            "ring_inspected", "other_walls_measured",
            "wind_girders", "wind_girder_1_m", "wind_girder_2_m", "wind_girder_3_m",
            "meets_api650_toughness", "nonconforming_repair", "hydrotested", "metal_temperature_c",
            "impact_exempt", "stood_full_when_coldest", "fracture_analysis",
            "longest_internal_years", "longest_external_thickness_years",
            "longest_external_visual_years", "longest_interval_source",
        ]  # fmt: skip
        fixed = ["site"]


class TankNamesSerializer(RowSerializer):
    """Much quicker to build than the whole, which counts for each row of a bulk write."""

    class Meta:
        model = Tank
        fields = REFERENCE_FIELDS


class TankReferenceFilter(filters.TankFilter):
    equipment_number = PaddedNumberFilter()


class TankViewSet(StagedBulk, Edits):
    """The register. A tank that is no longer used is not removed: set its status to `retired`."""

    queryset = Tank.objects.all()
    serializer_class = TankSerializer
    filterset_class = TankReferenceFilter
    filter_by = REFERENCE_FIELDS

    def save(self, record: Tank, **extras: Any) -> Tank:
        if record.pk:
            return services.save_tank(self.actor, record, **extras)
        return services.create_tank(self.actor, record)

    def stage(self, batch: Batch, record: Tank, **extras: Any) -> None:
        stage_checked_tank(batch, record, **extras)

    def names_of(self, record: Tank) -> set[Hashable]:
        return names_borne(record)

    def names_needed(self, record: Tank) -> set[Hashable]:
        return names_sought(record.tag, equipment_number=record.equipment_number)

    def is_outdated(self, staging: Staging) -> bool:
        """Another tank may have taken a name that a row gives."""
        edited = staging.entries_since().filter(model=Tank._meta.label_lower).values("object_id")
        taken = (names_borne(tank) & staging.names for tank in Tank.objects.filter(pk__in=edited))
        return super().is_outdated(staging) or any(taken)

    def edit(self, row: Tank, data: Any) -> Tank:
        """A sync that finds a tank by its number leaves the number as it is written here."""
        is_by_reference = self.action != "partial_update" and data.get("id") is None
        number = data.get("equipment_number") if is_by_reference else None
        if isinstance(number, str) and number_key(number.strip()) == number_key(
            row.equipment_number
        ):
            data = {name: value for name, value in data.items() if name != "equipment_number"}
        return super().edit(row, data)

    def existing(self, data: dict[str, Any]) -> Tank | None:
        if found := super().existing(data):
            return found
        site = self.referred("site", Site, data)
        require(self.actor, site, self.writer)
        named = {name: data[name] for name in REFERENCE_FIELDS if name in data}
        given = TankNamesSerializer(data=named, partial=True)
        given.is_valid(raise_exception=True)
        if self.staging:
            self.staging.refuse_used(names_sought(**given.validated_data))
            return tank_by_reference(site, **given.validated_data)
        # The caller's transaction keeps the lock, so that twin requests cannot both add the tank.
        with locked(site):
            return tank_by_reference(site, **given.validated_data)

    @act(ReasonSerializer, {204: None})
    def remove(self, request: Request, pk: str) -> Response:
        """Removes a tank that was entered by mistake, unless an auditor needs its history."""
        tank = self.get_object()
        remove_tanks(self.actor, tank.site, [tank], read(ReasonSerializer, request)["reason"])
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(responses={200: TankSerializer, 201: TankSerializer})
    @decorators.action(["POST"], False)
    def upsert(self, request: Request) -> Response:
        """Edits the site's tank of this equipment number or functional location, or adds it."""
        data: Any = request.data
        if not isinstance(data, dict) or not any(map(data.get, REFERENCE_FIELDS[2:])):
            message = _("Give an equipment number or a functional location.")
            raise exceptions.ValidationError({"equipment_number": message})
        with locked(self.referred("site", Site, data)):
            if found := self.existing(data):
                return self.shown(self.edit(found, data))
            return self.shown(self.add(data), status.HTTP_201_CREATED)


class ProductChangeSerializer(RowSerializer):
    class Meta:
        model = ProductChange
        fields = ["id", "revision", "changed_on", "tank", "old_product", "new_product"]


class ProductChangeViewSet(GatedViewSet):
    """When each tank took another product."""

    queryset = ProductChange.objects.all()
    serializer_class = ProductChangeSerializer


class ComponentSerializer(RowSerializer):
    class Meta:
        model = Component
        fields = [
            "id", "revision", "kind", "number", "in_service_on", "replaced_on", "nominal_mm",
            "minimum_mm", "corrosion_allowance_mm", "estimated_rate_mm_per_year", "plate_count",
            "replaced_floor_rate_mm_per_year", "height_m", "material", "yield_mpa", "tensile_mpa",
            "joint", "joint_efficiency", "tank",
        ]  # fmt: skip
        fixed = ["tank", "kind"]


class ReplacementSerializer(RowSerializer):
    class Meta:
        model = Component
        fields = [
            "id", "revision", "in_service_on", "replaced_on", "nominal_mm", "minimum_mm",
            "corrosion_allowance_mm", "estimated_rate_mm_per_year", "plate_count",
            "replaced_floor_rate_mm_per_year", "height_m", "material", "yield_mpa", "tensile_mpa",
            "joint", "joint_efficiency",
        ]  # fmt: skip


class ComponentViewSet(StagedBulk, Edits, Removes):
    """Floor zones, shell courses and roofs. A new tank comes with its centre plates."""

    queryset = Component.objects.all()
    serializer_class = ComponentSerializer
    filterset_class = filters.ComponentFilter

    def save(self, record: Component, **extras: Any) -> Component:
        return services.save_component(self.actor, record)

    def stage(self, batch: Batch, record: Component, **extras: Any) -> None:
        stage_checked_component(batch, record)

    def names_of(self, record: Component) -> set[Hashable]:
        number = record.number if record.kind == ComponentKind.COURSE else 0
        return {(record.tank_id, record.kind, number)}

    def remove(self, record: Component) -> None:
        services.remove_component(self.actor, record)

    @act(ReplacementSerializer, {201: ComponentSerializer})
    def replace(self, request: Request, pk: str) -> Response:
        """Puts a new component in its place. The old one keeps its history."""
        old, new = self.get_object(), Component(**read(ReplacementSerializer, request))
        return self.shown(services.replace_component(self.actor, old, new), status.HTTP_201_CREATED)


class PlateSerializer(RowSerializer):
    class Meta:
        model = Plate
        fields = ["id", "component", "name"]


class PlateViewSet(GatedViewSet):
    """The floor plates that surveys and layouts have named."""

    queryset = Plate.objects.all()
    serializer_class = PlateSerializer


class RepairSerializer(RowSerializer):
    warnings = serializers.SerializerMethodField(
        help_text="In the answer to a write: that it covers no reading, or is a very thin patch"
    )

    class Meta:
        model = Repair
        fields = [
            "id", "revision", "kind", "repaired_on", "plate", "covers_from_mm", "thickness_mm",
            "notes", "component", "warnings",
        ]  # fmt: skip

    def get_warnings(self, repair: Repair) -> list[str]:
        request = self.context.get("request")
        if request is None or request.method == "GET":
            return []
        return [str(text) for _code, text in repair_notices(repair)]

    def validate_component(self, component: Component) -> Component:
        repair: Any = self.instance
        if repair and component.tank_id != repair.component.tank_id:
            raise serializers.ValidationError(_("A repair cannot move to another tank."))
        return component


class RepairViewSet(Bulk, Edits, Removes):
    """Patches, weld build-ups and new plates."""

    queryset = Repair.objects.all()
    serializer_class = RepairSerializer
    filterset_class = filters.RepairFilter

    def save(self, record: Repair, **extras: Any) -> Repair:
        return services.save_repair(self.actor, record)

    def remove(self, record: Repair) -> None:
        services.remove_repair(self.actor, record)


urlpatterns = routes(
    products=ProductViewSet,
    tanks=TankViewSet,
    product_changes=ProductChangeViewSet,
    components=ComponentViewSet,
    plates=PlateViewSet,
    repairs=RepairViewSet,
)
