"""Three tanks of published floor studies, with readings simulated to match their statistics."""

from datetime import date
from typing import Any

from apps.sites.models import Site, User
from apps.tanks.models import ComponentKind, Status

from . import readings
from .builder import ORDINARY_GROUND, DemoTank, years_ago

NOTE = (
    "After a published study, which prints only statistics. Its readings are simulated to match "
    "them; the days within each year, the ground and any shell are invented."
)
SPOT_READINGS: dict[str, Any] = {"technique": "ut_spot", "effectiveness": "C", "sizing_sd_mm": 0.1}


def _naphtha(actor: User, site: Site) -> None:
    demo = DemoTank(
        actor,
        site,
        "T-101",
        "Naphtha",
        name="Naphtha solvent",
        built_on=date(1962, 1, 1),
        diameter_m=21.4,
        height_m=14.4,
        fill_height_m=13.9,
        capacity_m3=5000.0,
        roof_type="fixed",
        floor_mm=8.0,
        plates=53,
        notes=NOTE,
        **ORDINARY_GROUND,
    )
    severity = demo.rng.normal(size=53)
    for year, count, location_mm, scale_mm, deepest_mm in (
        (2010, 126, 2.068, 0.196, [3.3]),
        (2017, 252, 2.309, 0.158, [3.1, 3.4, 4.1]),
    ):
        maxima = readings.gumbel_maxima(severity, location_mm, scale_mm, deepest_mm)
        rows = readings.spot_readings(demo.rng, maxima, count)
        demo.upload(date(year, 6, 15), readings.survey_csv(rows), **SPOT_READINGS)
    demo.shell([14, 12, 10, 9, 8, 7], [years_ago(9), years_ago(2)], 1.0)
    demo.rounds()


def _diesel(actor: User, site: Site) -> None:
    demo = DemoTank(
        actor,
        site,
        "T-102",
        "Diesel",
        name="Diesel, with annular ring",
        status=Status.OPEN,
        built_on=date(1965, 1, 1),
        diameter_m=48.6,
        height_m=14.0,
        fill_height_m=13.0,
        capacity_m3=24_000.0,
        roof_type="fixed",
        floor_mm=8.0,
        plates=135,
        notes=NOTE,
        **ORDINARY_GROUND,
    )
    demo.add(ComponentKind.ANNULAR, nominal_mm=8.5, minimum_mm=2.5, plate_count=24)
    severity = {"centre": demo.rng.normal(size=135), "annular": demo.rng.normal(size=24)}
    scanned = {"technique": "mfl", "effectiveness": "B"}
    for year, zone, prefix, mean_mm, sd_mm, deepest_mm, how in (
        (1990, "centre", "P", 1.16, 0.21, 1.9, SPOT_READINGS),
        (2002, "annular", "A", 1.23, 0.67, 2.7, SPOT_READINGS),
        (2008, "annular", "A", 2.13, 1.05, 4.3, SPOT_READINGS),
        (2019, "centre", "P", 2.9, 1.82, 7.6, scanned),
    ):
        losses = readings.matching(severity[zone], mean_mm, sd_mm, deepest_mm)
        content = readings.survey_csv(readings.one_a_plate(zone, prefix, losses))
        demo.upload(date(year, 6, 15), content, **how)
    demo.shell([28, 24, 20, 16, 12, 9], [years_ago(9), years_ago(2.5)], 0.9)
    demo.rounds()


def _crude(actor: User, site: Site) -> None:
    demo = DemoTank(
        actor,
        site,
        "T-103",
        "Crude oil",
        name="Crude oil, 26 areas",
        built_on=date(2000, 6, 15),
        diameter_m=40.5,
        height_m=15.8,
        fill_height_m=15.0,
        capacity_m3=20_000.0,
        roof_type="floating",
        floor_mm=6.0,
        plates=26,
        notes=NOTE,
        **ORDINARY_GROUND,
    )
    losses = readings.matching(demo.rng.normal(size=26), 1.23, 0.07, 1.39)
    content = readings.survey_csv(readings.one_a_plate("centre", "Area ", losses))
    demo.upload(date(2021, 6, 15), content, **SPOT_READINGS)
    demo.shell([26, 22, 18, 14, 11, 8], [years_ago(8), years_ago(1.6)], 0.7)
    demo.rounds()


def add_paper_tanks(actor: User, site: Site) -> None:
    for add in (_naphtha, _diesel, _crude):
        add(actor, site)
