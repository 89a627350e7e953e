from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import message
from apps.core.languages.formats import localize
from apps.core.names import plate_key
from apps.tanks.models import Component, ComponentKind, Repair
from apps.tanks.services import save_repair

from ... import readers
from ...models import Inspection
from ...readers import ReadError
from ...readers.errors import quoted
from ..floor_plates import plate_keys
from ..repair_checks import repair_notices
from ..withdrawal.contributions import Contributions, repair_identity
from .plan import Plan, at_row

MAX_REPAIRS = 5000


class RepairsPlan(Plan):
    def check(self) -> None:
        if len(self.read) > MAX_REPAIRS:
            raise ReadError(_("There are more repairs than the limit of %d.") % MAX_REPAIRS)
        self._components = {part: plate_keys(part) for part in self.tank.components.all()}
        on_record = Repair.objects.filter(component__tank=self.tank)
        recorded = {repair_identity(repair): repair for repair in on_record}
        self._repeated: list[Repair] = []
        self.repairs: list[tuple[int, Repair]] = []
        for row in self.read.rows:
            with self.checking(row.row, Repair):
                for component in self._repaired(row):
                    repair = Repair(
                        component=component,
                        kind=row.kind,
                        repaired_on=row.repaired_on,
                        plate=row.plate,
                        covers_from_mm=row.covered_depth_mm,
                        thickness_mm=row.thickness_mm,
                    )
                    if repair_identity(repair) in recorded:
                        text = message(
                            "import.repair_known", "a repair is already recorded, and is left out."
                        )
                        self.report.warn("already_recorded", text, row.row)
                        self._repeated.append(recorded[repair_identity(repair)])
                        continue
                    repair.full_clean(exclude=["component"])
                    for code, warning in repair_notices(repair):
                        self.report.warn(code, warning, row.row)
                    recorded[repair_identity(repair)] = repair
                    self.repairs.append((row.row, repair))

    def _repaired(self, row: readers.Repair) -> list[Component]:
        day = row.repaired_on
        parts = [
            part
            for part in self._components
            if part.in_service_on <= day and (part.replaced_on is None or day < part.replaced_on)
        ]
        if row.component != "floor":
            wanted = (ComponentKind.COURSE, row.course) if row.course else (ComponentKind.ROOF, 0)
            if found := [part for part in parts if (part.kind, part.number) == wanted]:
                return found
            raise ValidationError(_("the tank had no such course or roof on %s.") % localize(day))
        zones = {
            part.kind: part for part in parts if plate_key(row.plate) in self._components[part]
        }
        values = {"plate": quoted(row.plate), "day": localize(day)}
        if not zones:
            cause = _("no survey or layout of the floor of %(day)s names the plate %(plate)s.")
            raise ValidationError(cause % values)
        if {"centre", "annular"} <= zones.keys():
            cause = _("the centre and the ring both have a plate %(plate)s. Type this repair in.")
            raise ValidationError(cause % values)
        if len(zones) > 1 and row.kind != Repair.Kind.NEW_PLATE:
            del zones["critical_zone"]
            text = message(
                "import.critical_zone_left",
                "a repair does not cover its plate's critical zone. If it does, type that in.",
            )
            self.report.warn("critical_zone_left", text, row.row)
        return list(zones.values())

    def write(self, draft: Inspection | None) -> str:
        brought = Contributions(self.actor, self.tank)
        for row, repair in self.repairs:
            with at_row(row, Repair):
                brought.note(save_repair(self.actor, repair))
        for repair in self._repeated:
            brought.note(repair)
        brought.credit_to(self.upload)
        count = len(self.repairs)
        if count == 1:
            return message("import.one_repair", "Recorded 1 repair.")
        return message("import.repairs", "Recorded {count:d} repairs.", count=count)
