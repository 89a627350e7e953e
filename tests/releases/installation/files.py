"""The files that a frozen installation imports, one of each kind. Every value is invented."""

import random
from datetime import timedelta

from django.core.files.base import ContentFile

from tests.inspections.readers.pdf import drawing

PLATES = 24
SLIPPED_MM = "0.76"


def _file(name, header, rows):
    lines = [f"{header},Comment", *(f"{row},Simulated" for row in rows)]
    return ContentFile("\n".join(lines).encode(), f"simulated-{name}.csv")


def years_before(day, years):
    return day - timedelta(days=round(365.25 * years))


def register(today):
    """T-3 has no survey, so its dates rest on this file and the history."""
    header = (
        "Tag,Product,Year built,Status,Diameter (m),Height (m),Fill height (m),Roof type,Soil,"
        "Release barrier,Floor thickness (mm),Course 1 thickness (mm),Course 2 thickness (mm),"
        "Roof thickness (mm),Last routine inspection,Last external visual inspection,"
        "Last external thickness inspection,Last internal inspection,Floor least thickness (mm),"
        "Course 1 least thickness (mm),Roof least thickness (mm)"
    )
    built, older = today.year - 26, today.year - 35
    last = ",".join(str(years_before(today, years)) for years in (0.4, 2, 2, 6))
    rows = [
        f"T-1,Diesel,{built},in service,16,6,5.5,fixed,silt,no,8,10,8,5,,,,,,,",
        f"T-2,Diesel,{built},in service,12,6,5.5,fixed,clay,no,8,8,8,5,{last},6.9,7.6,4.7",
        f"T-3,Diesel,{older},in service,20,6,5.5,fixed,fine sand,no,8,10,8,5,{last},5.8,9.2,4.6",
    ]
    return _file("register", header, rows)


def floor(tag, deepest, unit="mm"):
    """The same plates are the worst in each survey of a tank."""
    pits = random.Random(tag)
    shares = [1, *(pits.uniform(0.45, 0.75) + 0.2 * pits.random() ** 4 for _ in range(PLATES - 1))]
    rows = [f"P{number},soil,{deepest * share:.3f}" for number, share in enumerate(shares, 1)]
    return _file(f"{tag}-floor-{deepest}", f"Plate,Side,Loss ({unit})", rows)


def thickness(loss_mm):
    """The last reading has a slipped decimal point, and is excluded after the import."""
    rows = [
        f"{part},{place},{nominal_mm - loss_mm * share:.2f}"
        for part, nominal_mm in (("Course 1", 10), ("Course 2", 8), ("Roof", 5))
        for place, share in (("North", 1), ("East", 0.7), ("South", 0.8))
    ]
    header = "Component,Location,Remaining thickness (mm)"
    return _file("thickness", header, [*rows, "Course 1,West,0.95"])


def thickness_in():
    rows = ["Course 1,North,0.362", "Course 1,South,0.358"]
    return _file("thickness-in", "Component,Location,Remaining thickness (in)", rows)


def settlement():
    rows = [f"{n + 1},{45 * n},{mm}" for n, mm in enumerate((0, 4, 9, 12, 13, 10, 6, 1))]
    return _file("settlement", "Station,Angle (deg),Elevation (mm)", rows)


def repairs(day):
    return _file("repairs", "Plate,Kind,Date,Thickness (mm)", [f"P1,patch,{day},6.0"])


def layout():
    rows = [f"P{n + 1},centre,{n % 6 * 2000},{n // 6 * 3000},2000,3000" for n in range(PLATES)]
    return _file("layout", "Plate,Zone,X (mm),Y (mm),Width (mm),Length (mm)", rows)


def history(today):
    header = "Tank,Date,Type,Effectiveness,Floor (mm),Course 1 (mm)"
    rows = [
        f"T-3,{years_before(today, 18)},internal,C,6.7,9.6",
        f"T-3,{today.year - 10},thickness,,,9.4",
    ]
    return _file("history", header, rows)


def checks():
    header = "Part,Location,Course,Nominal (mm),Reading (mm)"
    return _file("checks", header, ["Nozzle N1,Bottom,1,12.7,11.9"])


def campaign(day):
    """The site has no T-9."""
    readings = (("T-1", 9.38), ("T-2", 7.55), ("T-9", 6))
    rows = [f"{tag},{day},Course 1,North,{mm}" for tag, mm in readings]
    return _file("campaign", "Tank,Date,Component,Location,Remaining thickness (mm)", rows)


def report():
    rows = [("Course", "Location", "Thickness (mm)"), ("1", "North", "7.58")]
    rows += [("1", "South", SLIPPED_MM), ("2", "North", "7.7")]
    title = drawing.text(60, 50, "Simulated") + drawing.text(60, 70, "Shell thickness readings")
    return ContentFile(drawing.pdf(title + drawing.table(rows)), "simulated-report.pdf")


def orders(number):
    return _file("orders", "Order,System status", [f"{number},REL"])
