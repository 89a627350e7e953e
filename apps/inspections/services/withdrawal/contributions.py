"""Notes what an import writes to a tank's records, so that its withdrawal can take that back."""

from typing import Any

from apps.core.names import plate_key
from apps.sites.log.write import save_record
from apps.sites.models import Change, Record, User
from apps.tanks.models import Component, Tank

from ...models import Contribution, Inspection, Upload


def last_sequence(tank: Tank) -> int:
    return Change.objects.filter(site=tank.site_id).values_list("sequence", flat=True).first() or 0


def named_by(source: Inspection | Upload) -> dict[str, Any]:
    """The field by which a contribution or a withdrawal points at it."""
    return {"inspection" if isinstance(source, Inspection) else "upload": source}


def repair_identity(repair: Any) -> tuple[object, ...]:
    """Equal for two records of one repair."""
    place = (repair.component_id, plate_key(repair.plate))
    return *place, repair.kind, str(repair.repaired_on), repair.covers_from_mm, repair.thickness_mm


def _take_withdrawn_row(component: Component) -> None:
    """A new component takes the row of its withdrawn twin, so that import can be reinstated."""
    twins = Component._base_manager.filter(
        withdrawn=True,
        tank=component.tank,
        kind=component.kind,
        number=component.number,
        in_service_on=component.in_service_on,
        replaced_on=component.replaced_on,
    )
    if twin := twins.order_by("pk").last():
        component.pk = twin.pk
        component.revision = twin.revision
        component._state.adding = False


class Contributions:
    """Make it under the site's lock, before the import's first write."""

    def __init__(self, actor: User | None, tank: Tank) -> None:
        self._actor = actor
        self._tank = tank
        self._start = last_sequence(tank)
        self._stated: dict[tuple[str, int], dict[str, Any]] = {}

    def save_component(self, component: Component, **stated: Any) -> None:
        if component.pk is None:
            _take_withdrawn_row(component)
        self.note(save_record(self._actor, component), **stated)

    def note(self, record: Record, **stated: Any) -> None:
        """`stated` is what the file says of a saved record, whether or not the record took it."""
        given = {name: value for name, value in stated.items() if value is not None}
        self._stated[record._meta.label_lower, record.pk] = given

    def credit_to(self, source: Inspection | Upload, *, overrides: bool = False) -> None:
        entries = Change.objects.filter(site=self._tank.site_id, sequence__gt=self._start)
        rows = entries.values_list("model", "object_id", "sequence")
        written = {(model, pk): sequence for model, pk, sequence in rows}
        contributions = (
            Contribution(
                tank=self._tank,
                model=model,
                object_id=pk,
                sequence=written.get((model, pk), self._start),
                wrote=(model, pk) in written,
                stated=stated,
                overrides=overrides,
                **named_by(source),
            )
            for (model, pk), stated in self._stated.items()
        )
        Contribution.objects.bulk_create(contributions, batch_size=500)
