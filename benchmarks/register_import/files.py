"""Simulated registers. The same count of tanks gives the same files."""

import random
from datetime import date, timedelta

COURSES = 5
HEADER = [
    *("Tag", "Product", "Year built", "Status", "Diameter (m)", "Height (m)", "Fill height (m)"),
    *("Roof type", "Soil", "Floor thickness (mm)", "Roof thickness (mm)"),
    *(f"Course {number} thickness (mm)" for number in range(1, COURSES + 1)),
    *("Last routine inspection", "Last external visual inspection"),
    *("Last external thickness inspection", "Last internal inspection"),
    *("Floor least thickness (mm)", "Course 1 least thickness (mm)", "Roof least thickness (mm)"),
]
PRODUCTS = ("Diesel", "Gasoline", "Crude oil", "Fuel oil", "Kerosine")


def _csv(header: list[str], rows: list[list[object]]) -> str:
    return "\n".join([",".join(header), *(",".join(map(str, row)) for row in rows), ""])


def _row(number: int, today: date, revised: bool) -> list[object]:
    draw = random.Random(number)
    ages_days = [draw.randint(*span) for span in ((20, 50), (99, 1500), (99, 1500), (30, 5000))]
    built, height_m = today.year - draw.randint(30, 50), draw.choice((10, 12.5, 15))
    floor_mm = round(draw.uniform(5, 7.5), 1)
    if revised:
        ages_days[0], floor_mm = 5, round(floor_mm - 0.2, 1)
    return [
        *(f"T-{number}", draw.choice(PRODUCTS), built),
        *("in service" if number % 20 else "open", draw.randint(10, 40), height_m),
        *(height_m - (1 if revised else 0.5), "fixed", draw.choice(("clay", "silt")), 8, 5),
        *(16 - 2 * course for course in range(COURSES)),
        *(today - timedelta(days=age) for age in ages_days),
        *(floor_mm, round(draw.uniform(14, 15.8), 1), 4.6),
    ]


def register(tanks: int, today: date, *, revised: bool = False) -> str:
    """One tank in 20 is open. Revised, each has a new fill height and round, and a correction."""
    return _csv(HEADER, [_row(number, today, revised) for number in range(1, tanks + 1)])


def history(tanks: int, today: date) -> str:
    """Three old inspections of each tank."""
    old = ((25, "internal", 7.8, 15.9), (20, "thickness", "", 15.9), (15, "internal", 7.6, 15.8))
    rows: list[list[object]] = [
        [f"T-{number}", date(today.year - age, 6, 15), *found]
        for number in range(1, tanks + 1)
        for age, *found in old
    ]
    return _csv(["Tank", "Date", "Type", "Floor (mm)", "Course 1 (mm)"], rows)
