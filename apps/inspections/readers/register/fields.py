"""The columns that a register can have. Most are the fields of the models, found as they are."""

from functools import cache
from typing import Any, NamedTuple

from django.apps import apps
from django.conf import settings
from django.db import models
from django.utils.functional import lazy
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from apps.analysis.engine.messages import joined

from .rows import FLOOR_PARTS, INSPECTIONS

PARTS = {
    "floor": _("Centre plates"),
    "critical_zone": _("Critical zone"),
    "annular": _("Annular ring"),
    "course": _("Course"),
    "roof": _("Roof"),
}
# Fields that say which record it is, and so are no column of their own.
IDENTITY = {
    "tank": {"id", "site", "tag", "product"},
    "product": {"id", "site", "name"},
    "component": {"id", "tank", "kind", "number"},
}
# Any other field of a component is one of every part.
ONLY_OF = {
    **dict.fromkeys(("plate_count", "replaced_floor_rate_mm_per_year"), FLOOR_PARTS),
    **dict.fromkeys(
        ("height_m", "material", "yield_mpa", "tensile_mpa", "joint", "joint_efficiency"),
        ("course",),
    ),
}
INSPECTION_FIELDS = ("effectiveness", "inspector", "technique", "coverage_percent", "notes")
# The roles of release 0.1.0, which saved column maps hold.
_RELEASED_ROLES = {
    **{f"{name}_m": name for name in ("diameter", "height", "fill_height")},
    "capacity_m3": "capacity",
    **{f"{part}_nominal_mm": f"{part}_nominal" for part in PARTS},
}
_TYPES = (
    (models.BooleanField, "flag"),
    (models.FloatField, "number"),
    (models.IntegerField, "count"),
    (models.DateField, "date"),
    (models.TextField, "prose"),
    (models.CharField, "text"),
)
_titled = lazy(lambda *parts: joined(parts, ": "), str)
_capital = lazy(lambda text: capfirst(str(text)), str)


class Field(NamedTuple):
    role: str
    label: Any
    type: str  # flag, number, count, date, prose, text or choice
    owner: str  # tank, product, inspection, a part, or what the row itself says: "row"
    name: str  # its suffix gives the unit
    column: Any = None  # the model's field, if it is one


def _model(name: str) -> Any:
    if not apps.ready:
        # `verify` runs without a site's settings, and needs only the models' fields.
        own = ("apps.sites", "apps.jobs", "apps.tanks", "apps.inspections")
        needed = ("django.contrib.contenttypes", "django.contrib.auth", *own)
        apps.populate(settings.INSTALLED_APPS or needed)
    return apps.get_model(name)


def type_of(column: Any) -> str | None:
    """None for a field that no single cell can hold."""
    if column.choices:
        return "choice"
    return next((name for kind, name in _TYPES if isinstance(column, kind)), None)


def _of_model(model: str, owner: str, title: Any = None) -> list[Field]:
    fields = []
    record = _model(f"tanks.{model}")
    # Django lists a model's inherited fields first, and those are the rarer ones.
    columns = sorted(
        record._meta.concrete_fields,
        key=lambda column: any(hasattr(base, column.name) for base in record.__bases__),
    )
    for column in columns:
        kind = type_of(column)
        if not (kind and column.editable) or column.name in IDENTITY[model]:
            continue
        if model == "component" and owner not in ONLY_OF.get(column.name, PARTS):
            continue
        role = f"{owner}_{column.name}" if title else column.name
        label: Any = _capital(column.verbose_name)
        if title:
            label = _titled(title, column.verbose_name)
        elif column.name == "notes":
            # A bare "Notes" holds remarks, which are added to these.
            label = _("Notes on record")
        fields.append(
            Field(_RELEASED_ROLES.get(role, role), label, kind, owner, column.name, column)
        )
    return fields


def _of_inspections() -> list[Field]:
    meta = _model("inspections.inspection")._meta
    kind = meta.get_field("kind")
    fields = [
        Field("inspection_kind", _("Kind of inspection"), "choice", "inspection", "kind", kind),
        Field("inspected_on", _("Inspected on"), "date", "inspection", "inspected_on"),
        Field("inspection_record", _("Inspection record"), "count", "inspection", "record"),
    ]
    for name in INSPECTION_FIELDS:
        column = meta.get_field(name)
        label = _titled(_("Inspection"), column.verbose_name)
        of_type = type_of(column) or ""
        fields.append(Field(f"inspection_{name}", label, of_type, "inspection", name, column))
    last = {
        "routine": _("Last routine inspection"),
        "external_visual": _("Last external visual inspection"),
        "external_thickness": _("Last external thickness inspection"),
        "internal": _("Last internal inspection"),
    }
    due = {
        "routine": _("Own date of the next routine inspection"),
        "external_visual": _("Own date of the next external visual inspection"),
        "external_thickness": _("Own date of the next external thickness inspection"),
        "internal": _("Own date of the next internal inspection"),
    }
    grade = meta.get_field("effectiveness")
    for name in reversed(INSPECTIONS):
        fields.append(Field(f"last_{name}", last[name], "date", "last", name))
        if name != "routine":
            label = _titled(last[name], grade.verbose_name)
            fields.append(Field(f"{name}_effectiveness", label, "choice", "grade", name, grade))
        fields.append(Field(f"next_{name}", due[name], "date", "next", name))
    return fields


@cache
def register_fields() -> dict[str, Field]:
    """By role, in the order of an export."""
    fields = [
        Field("tag", _("Tag"), "text", "row", "tag"),
        Field("product", _("Product"), "text", "row", "product"),
        *_of_model("tank", "tank"),
        *_of_model("product", "product", _("Product")),
        Field("specific_gravity", _("Specific gravity"), "number", "row", "specific_gravity"),
        Field("api_gravity", _("API gravity"), "number", "row", "api_gravity"),
        Field("foundation", _("Foundation"), "choice", "tank", "foundation"),
        Field("floor_installed_on", _("Floor installed"), "date", "row", "floor_installed_on"),
        Field("joint_efficiency", _("Joint efficiency"), "number", "row", "joint_efficiency"),
    ]
    for part, title in PARTS.items():
        least = _titled(title, _("minimum measured thickness"))
        fields += _of_model("component", part, title)
        fields.append(Field(f"{part}_least", least, "number", part, "least_mm"))
    fields += _of_inspections()
    fields.append(Field("comment", _("Remark, kept in the notes"), "prose", "row", "comment"))
    return {field.role: field for field in fields}
