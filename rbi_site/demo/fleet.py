"""A depot of eight tanks from a course on API 653, and invented tanks that show the rest."""

from datetime import date
from math import pi
from typing import Any

from apps.sites.models import Site, User

from .builder import ORDINARY_GROUND, DemoTank, years_ago
from .restrictions import RESTRICTED_TAG

DEPOT_NOTE = (
    "Size, roof and year are those of a depot in the course notes of the Istituto Italiano della "
    "Saldatura. Its product is our reading of their codes; all else is simulated."
)
# Number, diameter in m, roof, product, years since the last floor scan, deepest loss in mm.
DEPOT = (
    (2, 16, "fixed", "Gasoline", 4.3, 2.6),
    (4, 16, "fixed", "Diesel", 6.6, 2.0),
    (5, 16, "floating", "Jet fuel", 2.2, 1.7),
    (6, 8, "floating", "Diesel", 13.4, 3.4),
    (7, 16, "floating", "Gasoline", 8.1, 2.9),
    (8, 8, "fixed", "Kerosine", 3.7, 2.3),
    (9, 16, "floating", "Diesel", 10.8, 2.2),
    (10, 8, "fixed", "Kerosine", 1.4, 3.1),
)


def add_depot(actor: User, site: Site) -> None:
    for number, diameter_m, roof, product, scanned, deepest_mm in DEPOT:
        demo = DemoTank(
            actor,
            site,
            f"D-{number:02}",
            product,
            name=f"Depot tank {number}",
            built_on=date(1953, 1, 1),
            diameter_m=float(diameter_m),
            height_m=11.6,
            fill_height_m=11.0,
            capacity_m3=2332.0 if diameter_m == 16 else 583.0,
            roof_type=roof,
            floor_mm=7.0,
            plates=30 if diameter_m == 16 else 12,
            notes=DEPOT_NOTE,
            **{**ORDINARY_GROUND, "soil": "clay" if diameter_m == 8 else "sandy_clay"},
        )
        demo.scans([years_ago(scanned + 14), years_ago(scanned)], deepest_mm, each_assessed=False)
        demo.shell([10, 8, 7, 6, 6, 5], [years_ago(scanned % 5 + 7), years_ago(scanned % 5)], 0.9)
        demo.rounds(0.4 + number % 4)


def _invented(
    actor: User, site: Site, tag: str, name: str, product: str, age: int, **facts: Any
) -> DemoTank:
    facts = {
        **ORDINARY_GROUND,
        "diameter_m": 24.0,
        "floor_mm": 8.0,
        "plates": 60,
        "roof_type": "fixed",
        **facts,
    }
    demo = DemoTank(
        actor,
        site,
        tag,
        product,
        name=name,
        built_on=years_ago(age).replace(month=1, day=1),
        height_m=12.0,
        fill_height_m=11.4,
        capacity_m3=round(pi * facts["diameter_m"] ** 2 * 3, -1),
        notes="An invented tank with simulated readings.",
        **facts,
    )
    demo.rounds()
    return demo


def add_invented_tanks(actor: User, site: Site) -> None:
    def tank(*arguments: Any, **facts: Any) -> DemoTank:
        return _invented(actor, site, *arguments, **facts)

    sound_shell = ([14, 12, 10, 8, 7], [years_ago(8), years_ago(1.2)], 0.6)

    demo = tank(
        "T-201",
        "On fixed intervals",
        "Fuel oil",
        31,
        basis_override="fixed",
        basis_reason="Its permit names EEMUA 159's intervals.",
        soil="clay",
    )
    demo.scans([years_ago(21), years_ago(7.5)], 1.6)
    demo.shell(*sound_shell)

    demo = tank(
        "T-202",
        "On the risk basis",
        "Diesel",
        38,
        basis_override="risk",
        basis_reason="It has an RBI study.",
        rbi_reviewed_on=years_ago(3),
        outage_cost_per_day=250_000.0,
    )
    demo.scans([years_ago(15), years_ago(3.2)], 2.5, "B")
    demo.shell(*sound_shell)
    demo.levels(years_ago(1.5), 25)

    demo = tank("T-203", "Thinning shell", "Crude oil", 34, roof_type="floating")
    demo.scans([years_ago(4.5)], 1.8)
    demo.shell([12, 11, 9, 8, 7], [years_ago(7), years_ago(0.8)], 2.2)
    demo.thinned_area(years_ago(7), 1, "water line", 0.3, [10.2, 9.9, 9.6, 9.9, 10.3])
    demo.thinned_area(years_ago(0.8), 1, "water line", 0.3, [9.5, 9.1, 8.6, 9.2, 9.6])
    demo.levels(years_ago(1.5), 20)

    demo = tank("T-204", "On sand, over groundwater", "Diesel", 42, diameter_m=48.0, plates=110,
                soil="fine_sand", groundwater_depth_m=3.0)  # fmt: skip
    demo.scans([years_ago(17), years_ago(5.4)], 2.8, "B")
    demo.shell([26, 22, 17, 13, 9], *sound_shell[1:])

    demo = tank("T-205", "New, with a double bottom", "Jet fuel", 6, release_barrier=True,
                cathodic_protection="to_api651", hard_foundation=True)  # fmt: skip
    demo.shell(sound_shell[0], [years_ago(1.1)], 0.1)

    demo = tank("T-206", "Open for repairs", "Gasoline", 36)
    demo.scans([years_ago(24), years_ago(12), years_ago(0.06)], 5.9)
    demo.shell(*sound_shell)

    demo = tank("T-207", "Long overdue", "Fuel oil", 47, soil="very_fine_sand")
    demo.scans([years_ago(19)], 4.3, "D")
    demo.shell(*sound_shell)

    demo = tank("T-208", "On soft ground", "Kerosine", 27, soil="sandy_clay")
    demo.scans([years_ago(6.3)], 1.9)
    demo.shell(*sound_shell)
    demo.levels(years_ago(8), 35, 25)
    demo.levels(years_ago(1.5), 110, 95, edges=[{"width_m": 0.9, "depth_mm": 68.0}])

    demo = tank(RESTRICTED_TAG, "Restricted fill", "Diesel", 44, soil="clay")
    demo.scans([years_ago(5.1)], 1.7)
    demo.shell([11, 10, 9, 8, 7], [years_ago(11), years_ago(0.3)], 3.6)

    DemoTank(
        actor,
        site,
        "T-209",
        "Slops",
        name="Records not found",
        built_on=years_ago(2).replace(month=1, day=1),
        notes="An invented tank of which only the tag, product and year are known.",
    ).rounds(0.3)
