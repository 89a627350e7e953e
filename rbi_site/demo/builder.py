"""Enters the demo's records through the services that the pages use."""

import zlib
from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np
from django.core.files.base import ContentFile
from django.utils import timezone

from apps.analysis.engine.api653.settlement_limits import least_stations
from apps.inspections.models import Inspection, InspectionKind, ThicknessReading
from apps.inspections.models.settlement import SettlementSurvey
from apps.inspections.services.inspections import add_readings, save_inspection
from apps.inspections.services.settlement import save_settlement
from apps.inspections.services.staging import stage_readings
from apps.inspections.services.surveys import import_floor_survey, queue_floor_survey
from apps.jobs.runner import Outcome, Run
from apps.sites.log.batch import Batch, write_batches
from apps.sites.models import Site, User
from apps.tanks.models import Component, ComponentKind, Tank
from apps.tanks.services import create_tank, save_component
from apps.tanks.staging import stage_components

from . import readings

COMPASS = ("N", "E", "S", "W")
# From the year of each standard, a butt weld with an efficiency of 0.85.
BUTT_WELDS = (
    (1980, "API650/7th_on_1980/butt_annexA_spot_RT"),
    (1961, "API650/1st_6th_1961_1978/butt_basic"),
    (0, "API12C/3rd_13th_1940_1956/butt"),
)
ORDINARY_GROUND: dict[str, Any] = {
    "soil": "silt",
    "groundwater_depth_m": 6.0,
    "pad": "oil_sand",
    "drainage": "drains_away",
    "release_barrier": False,
    "temperature_c": 20.0,
    "water_draw": True,
}


def years_ago(years: float) -> date:
    return timezone.localdate() - timedelta(days=round(365.25 * years))


def import_only(run: Run, inspection_id: int) -> Outcome:
    """The job of an old survey, whose assessment the next would replace at once."""
    return Outcome(import_floor_survey(run, inspection_id))


class DemoTank:
    def __init__(
        self,
        actor: User,
        site: Site,
        tag: str,
        product: str,
        *,
        floor_mm: float | None = None,
        plates: int | None = None,
        floor_since: date | None = None,
        **facts: Any,
    ) -> None:
        self.actor = actor
        self.rng = np.random.default_rng(zlib.crc32(tag.encode()))
        self.tank = Tank(site=site, tag=tag, simulated=True, **facts)
        self.tank.product = site.products.get(name=product)
        self.floor = Component(
            nominal_mm=floor_mm, plate_count=plates, in_service_on=floor_since or facts["built_on"]
        )
        create_tank(actor, self.tank, self.floor)

    def add(self, kind: str, **fields: Any) -> Component:
        fields.setdefault("in_service_on", self.tank.built_on)
        return save_component(self.actor, Component(tank=self.tank, kind=kind, **fields))

    def inspect(self, kind: str, day: date, grade: str = "") -> Inspection:
        inspection = Inspection(tank=self.tank, kind=kind, inspected_on=day, effectiveness=grade)
        return save_inspection(self.actor, inspection)

    def upload(self, day: date, content: bytes, *, assessed: bool = True, **how: Any) -> None:
        inspection = Inspection(
            tank=self.tank, kind=InspectionKind.INTERNAL, inspected_on=day, **how
        )
        file = ContentFile(content, name=f"simulated-{self.tank.tag}-floor-{day.year}.csv")
        job = queue_floor_survey(self.actor, inspection, file)
        if not assessed:
            job.handler, job.arguments = f"{__name__}.import_only", {"inspection_id": inspection.pk}
            job.save()

    def scans(
        self,
        days: Sequence[date],
        deepest_mm: float,
        grade: str = "A",
        *,
        each_assessed: bool = True,
    ) -> None:
        """Floor scans of pits that grow with age, the worst to `deepest_mm` on the last day."""
        ages = [(day - self.floor.in_service_on).days for day in days]
        final_mm = self.rng.gumbel(1, 0.22, self.floor.plate_count or 0)
        final_mm *= deepest_mm / final_mm.max()
        for day, age in zip(days, ages, strict=True):
            rows = readings.scan(self.rng, "centre", "P", final_mm * (age / ages[-1]) ** 0.9)
            self.upload(
                day,
                readings.survey_csv(rows, "soil"),
                assessed=each_assessed or day == days[-1],
                effectiveness=grade,
                technique="mfl_ut",
                coverage_percent=95.0,
                sizing_sd_mm=readings.SIZING_SD_MM,
                threshold_centre_mm=readings.THRESHOLD_MM,
            )

    def shell(self, nominals_mm: Sequence[float], days: Sequence[date], loss_mm: float) -> None:
        """Courses and a roof with readings; the lowest loses `loss_mm` by the last day."""
        height_m = (self.tank.height_m or 0) / len(nominals_mm)
        joint = next(name for year, name in BUTT_WELDS if self.tank.built_on.year >= year)
        steel = {"material": "A 283-C", "joint": joint, "height_m": round(height_m, 3)}
        own = {"tank": self.tank, "in_service_on": self.tank.built_on}
        parts = [
            Component(kind=ComponentKind.COURSE, number=number, nominal_mm=mm, **steel, **own)
            for number, mm in enumerate(nominals_mm, 1)
        ]
        parts.append(Component(kind=ComponentKind.ROOF, nominal_mm=5.0, **own))
        batch = Batch(self.actor, self.tank.site)
        stage_components(batch, self.tank, parts, parts)
        final_mm = [
            loss_mm * (1 if index == 0 else 0.4) * self.rng.uniform(0.7, 1, len(COMPASS))
            for index in range(len(parts))
        ]
        for day in days:
            share = (day - self.tank.built_on) / (days[-1] - self.tank.built_on)
            spots = [
                ThicknessReading(
                    component=part,
                    location=place,
                    thickness_mm=round((part.nominal_mm or 0) - share * float(loss), 2),
                )
                for part, losses in zip(parts, final_mm, strict=True)
                for place, loss in zip(COMPASS, losses, strict=True)
            ]
            kind = InspectionKind.EXTERNAL_THICKNESS
            inspection = Inspection(tank=self.tank, kind=kind, inspected_on=day, effectiveness="B")
            inspection.clean_against(parts, parts)
            batch.save(inspection)
            stage_readings(batch, inspection, spots, parts)
        write_batches([batch])

    def levels(self, day: date, tilt_mm: float, dip_mm: float = 0, **floor: Any) -> None:
        """Levels of a tilted shell, one station of which may have sunk by `dip_mm`."""
        angles = np.linspace(0, 2 * np.pi, least_stations(self.tank.diameter_m or 0), False)
        elevations_mm = 500 + tilt_mm * np.cos(angles - 1) + self.rng.normal(0, 1.5, angles.size)
        elevations_mm[angles.size // 2] -= dip_mm
        inspection = self.tank.inspections.published().filter(inspected_on=day).first()
        survey = SettlementSurvey(
            inspection=inspection or self.inspect(InspectionKind.EXTERNAL_VISUAL, day, "B"),
            elevations_mm=elevations_mm.round().tolist(),
            **floor,
        )
        save_settlement(self.actor, survey)

    def thinned_area(
        self, day: date, course: int, name: str, above_m: float, thicknesses_mm: Sequence[float]
    ) -> None:
        place = {
            "component": self.tank.components.get(kind=ComponentKind.COURSE, number=course),
            "thinned_area": name,
            "above_course_bottom_m": above_m,
        }
        spots = [ThicknessReading(thickness_mm=mm, **place) for mm in thicknesses_mm]
        gauged = self.tank.inspections.get(kind=InspectionKind.EXTERNAL_THICKNESS, inspected_on=day)
        add_readings(self.actor, gauged, spots)

    def rounds(self, visual_years_ago: float = 1.5) -> None:
        self.inspect(InspectionKind.EXTERNAL_VISUAL, years_ago(visual_years_ago), "B")
        self.inspect(InspectionKind.ROUTINE, years_ago(self.rng.uniform(0.01, 0.05)))
