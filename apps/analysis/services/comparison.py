"""What changed between two assessments of a tank: its inputs, in words, and its dates."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.core.exceptions import FieldDoesNotExist
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.core.details import show_json, show_value
from apps.core.labels import field_label, label_of
from apps.core.languages.formats import localize
from apps.core.units import unit_of
from apps.inspections.models import InspectionKind
from apps.sites.log.text import Difference
from apps.sites.models import Policy
from apps.tanks.models import Component, ComponentKind, Product, Tank

from ..engine.assess.inputs import Loss
from ..engine.assess.mechanisms.catalogue import CATALOGUE
from ..engine.assess.rounds import with_last_round
from ..models import Assessment, ComputedDate, DueDate

MOST_PLATES_LISTED = 20
# The record whose labels serve each part of the engine's input.
LABELLED_BY: dict[str, Any] = {"tank": Tank, "product": Product, "policy": Policy} | dict.fromkeys(
    ("zones", "courses", "roof"), Component
)
# Inputs whose values are codes.
CODED = {"kind", "zone", "governing_rate", "added"}
MECHANISMS = {code: described.name for code, described in CATALOGUE.items()}
CODE_LABELS: dict[str, Any] = (
    dict(InspectionKind.choices) | dict(ComponentKind.choices) | MECHANISMS
)
Path = tuple[str, ...]


@dataclass(frozen=True)
class DateMove:
    kind: InspectionKind
    approved: ComputedDate | None
    in_force: DueDate | None
    proposed: ComputedDate

    @property
    def days_later(self) -> int:
        """Than the approved date; negative is earlier."""
        return (self.proposed.due_on - self.approved.due_on).days if self.approved else 0


def date_moves(approved: Assessment | None, proposed: Assessment) -> list[DateMove]:
    in_force = {row.kind: row for row in proposed.tank.due_dates.in_force()}
    was = approved.dates if approved else {}
    return [
        DateMove(kind, was.get(kind), in_force.get(kind), proposed.dates[kind])
        for kind in InspectionKind
        if kind != InspectionKind.ROUTINE
    ]


def _title(list_name: str, item: Any, index: int) -> str:
    """Names an item of a list by what it is, so that adding one does not shift the others."""
    if not isinstance(item, dict):
        return f"{label_of(list_name)} {index + 1}"
    item = _with_days(item)
    match list_name:
        case "zones":
            return str(ComponentKind(item["kind"]).label)
        case "courses":
            return _("Shell course %d") % item["number"]
        case "surveys":
            return _("survey of %s") % item["inspected_on"]
        case "inspections":
            names = {"kind": InspectionKind(item["kind"]).label, "day": item["inspected_on"]}
            return _("%(kind)s inspection of %(day)s") % names
        case "renewed":
            return _("plate %(plate)s renewed on %(renewed_on)s") % item
        case "critical_findings":
            return _("Open critical finding of %(found_on)s (%(location)s)") % item
        case "similar_tanks":
            return _("Similar tank %(tag)s (%(zone)s)") % item
    return f"{label_of(list_name)} {item.get('name', index + 1)}"


def _label(name: str) -> str:
    return MECHANISMS[name] if name in MECHANISMS else label_of(name)


def _with_days(item: dict[str, Any]) -> dict[str, Any]:
    return {name: _day(value) if name.endswith("_on") else value for name, value in item.items()}


def _day(text: str | None) -> str:
    return str(localize(date.fromisoformat(text))) if text else ""


class _Comparison:
    def __init__(self, units: str) -> None:
        self.units = units

    def leaf(self, path: Path, name: str, model: Any, old: Any, new: Any) -> Difference:
        try:
            field = model._meta.get_field(name) if model else None
        except FieldDoesNotExist:
            field = None

        def show(value: Any) -> str:
            if field is not None:
                return show_value(field, field.to_python(value), self.units)
            if name in CODED and isinstance(value, str):
                return str(CODE_LABELS.get(value) or label_of(value))
            return show_json(name, value, self.units)

        label = ", ".join([*path, field_label(field, self.units) if field else _label(name)])
        return Difference(str(capfirst(label)), show(old), show(new))

    def item(self, path: Path, model: Any, old: Any, new: Any) -> Iterator[Difference]:
        """Something with a name of its own, which either side may lack."""
        label = str(capfirst(", ".join(path)))
        if old is None or new is None:
            yield Difference(label, *(_("counted") if side else "" for side in (old, new)))
        else:
            yield from self.fields(path, model, old, new)

    def fields(self, path: Path, model: Any, old: Any, new: Any) -> Iterator[Difference]:
        for name in {**new, **old}:
            one, other = old.get(name), new.get(name)
            own = model if path else LABELLED_BY.get(name)
            if one == other:
                continue
            if name == "plates":
                yield from self.plates(path, one or {}, other or {})
            elif name == "restriction":
                yield Difference(_("Restriction"), self.restriction(one), self.restriction(other))
            elif name == "summary":
                yield Difference(", ".join(path), _("as then"), _("updated"))
            elif isinstance(one or other, list):
                yield from self.lists(path, name, None if path else own, one or [], other or [])
            elif name in ("found", "left"):
                yield from self.losses((*path, label_of(name)), one, other)
            elif isinstance(one or other, dict):
                yield from self.item((*path, label_of(name)), own, one, other)
            else:
                yield self.leaf(path, name, model, one, other)

    def losses(self, path: Path, old: Any, new: Any) -> Iterator[Difference]:
        found = list(self.fields(path, None, old or {}, new or {}))
        yield from found or self.item(path, None, old, new)

    def lists(self, path: Path, name: str, model: Any, old: Any, new: Any) -> Iterator[Difference]:
        before, after = (
            {_title(name, item, index): item for index, item in enumerate(side)}
            for side in (old, new)
        )
        for title in {**after, **before}:
            one, other = before.get(title), after.get(title)
            if one != other and isinstance(one or other, dict):
                yield from self.item((*path, title), model, one, other)
            elif one != other:
                row = self.leaf(path, name, None, one, other)
                yield Difference(str(capfirst(", ".join((*path, title)))), row.before, row.after)

    def restriction(self, terms: dict[str, Any] | None) -> str:
        if terms is None:
            return ""
        height = unit_of("m", self.units).show(terms["fill_height_m"])
        return _("Fill to %(height)s, until %(day)s") % {
            "height": height,
            "day": _day(terms["ends_on"]),
        }

    def repair(self, plate: dict[str, Any]) -> str:
        """A plate's repair with the depth that it covers. Its losses are no new readings."""
        found_mm = Loss(**plate["found"]).deepest_mm
        depths = {"found": unit_of("mm", self.units).show(found_mm or 0)}
        if plate["left"] is None:
            return _("Not repaired: %(found)s deep") % depths if found_mm else _("Not repaired")
        left_mm = Loss(**plate["left"]).deepest_mm
        if left_mm is None:
            return _("Repaired: a loss of %(found)s is covered, and no other is left") % depths
        depths["left"] = unit_of("mm", self.units).show(left_mm)
        return _("Repaired: a loss of %(found)s is covered; the deepest left is %(left)s") % depths

    def plates(self, path: Path, old: Any, new: Any) -> Iterator[Difference]:
        changed = [plate for plate in {**new, **old} if old.get(plate) != new.get(plate)]
        nothing: dict[str, Any] = {}
        for plate in changed[:MOST_PLATES_LISTED]:
            where, one, other = (*path, _("plate %s") % plate), old.get(plate), new.get(plate)
            if one and other and one["left"] != other["left"]:
                label = str(capfirst(", ".join((*where, _("repair")))))
                yield Difference(label, self.repair(one), self.repair(other))
                one, other = one | {"left": None}, other | {"left": None}
            yield from self.fields(where, None, one or nothing, other or nothing)
        if more := len(changed[MOST_PLATES_LISTED:]):
            label = ", ".join((*path, _("%d more plates") % more))
            yield Difference(label, _("as then"), _("changed"))


def _substance(assessment: Assessment) -> dict[str, Any]:
    inputs = with_last_round(assessment.inputs, None).model_dump(mode="json")
    return inputs | {"method_version": assessment.method_version}


def changed_inputs(approved: Assessment, proposed: Assessment, units: str) -> list[Difference]:
    return list(_Comparison(units).fields((), None, _substance(approved), _substance(proposed)))


def span_in_words(start: date, end: date) -> str:
    days = abs((end - start).days)
    span = _("%d days") % days if days < 365 else _("%.1f years") % (days / 365.25)
    if not days:
        return _("unchanged")
    return _("%s later") % span if end > start else _("%s earlier") % span
