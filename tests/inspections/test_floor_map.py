from datetime import date
from xml.etree import ElementTree

import pytest
from django.core.files.base import ContentFile
from django.urls import reverse

from apps.inspections.floor_map import floor_map_svg
from apps.inspections.floor_map.plates import MapPlate
from apps.inspections.floor_map.shapes import SIZE, schematic
from apps.inspections.models import FloorReading, Inspection
from apps.inspections.services.inspections import exclude_reading
from apps.inspections.services.uploads import queue_import, start_upload
from apps.tanks.models import Plate, Repair
from apps.tanks.services import save_repair
from tests.builders import add_survey, run_jobs

FIRST, SECOND = date(2010, 1, 1), date(2020, 1, 1)


def titles(svg):
    return [title.text for title in ElementTree.fromstring(svg).findall(".//{*}title")]


def test_each_state_of_a_plate_has_its_words(engineer, tank, pages, outsider):
    assert floor_map_svg(tank) == ""
    add_survey(engineer, tank, FIRST, {"P1": 1, "P2": 3, "P10": 2, "P4": 1})
    add_survey(engineer, tank, SECOND, {"P1": 2.4, "P2": "NRI", "P10": 8, "<b>3": 1})
    floor = tank.components.get()
    save_repair(engineer, Repair(component=floor, plate="P10", repaired_on=SECOND))
    svg = floor_map_svg(tank)
    assert "Schematic" in svg
    assert len(titles(svg)) == 40
    assert titles(svg)[:5] == [
        "Plate <b>3: 1.00 mm. Under 20 %",
        "Plate P1: 2.40 mm. 30 to 40 %",
        "Plate P2: Scanned, nothing reported",
        "Plate P4: Not scanned",
        "Plate P10: 8.00 mm. Holed. Repaired",
    ]
    assert "Plate P10: 2.00 mm. 20 to 30 %" in titles(floor_map_svg(tank, FIRST))
    change = titles(floor_map_svg(tank, since=FIRST))
    assert change[1] == "Plate P1: +1.40 mm. Deeper by 1.00 to 2.00"
    assert change[3] == "Plate P4: Not scanned both times"

    history = reverse("plate", args=[Plate.objects.get(name="P1").pk])
    client = pages(engineer)
    assert history in client.get(reverse("floor-map", args=[tank.pk]), {"day": "never"}).text
    assert "+1.40" in client.get(history).text
    assert pages(outsider).get(history).status_code == 404

    exclude_reading(engineer, FloorReading.objects.get(loss_mm=2.4), "Probe lifted")
    assert "Plate P1: Not scanned" in titles(floor_map_svg(tank))


def test_a_layout_places_plates_and_indications(engineer, site, tank):
    layout = b"plate,x mm,y mm,width mm,length mm\nP1,0,0,2000,4000\nP2,2000,0,2000,4000"
    survey = b"plate,loss mm,x mm,y mm\nP2,2,1000,1000\nP9,1,,"
    inspection = Inspection(kind="internal", inspected_on=SECOND)
    for kind, content, of in (("layout", layout, None), ("floor", survey, inspection)):
        queue_import(
            engineer, start_upload(engineer, site, kind, ContentFile(content, "f"), tank), of
        )
        run_jobs()
    svg = floor_map_svg(tank)
    assert "Schematic" not in svg
    picture = ElementTree.fromstring(svg)
    corners = picture.findall(".//{*}polygon")[1].get("points").split()
    (left, top), _, (right, bottom), _ = (map(float, corner.split(",")) for corner in corners)
    mark = picture.find(".//{*}circle")
    assert float(mark.get("cx")) == pytest.approx((left + right) / 2, abs=0.1)
    assert float(mark.get("cy")) == pytest.approx(bottom - (bottom - top) / 4, abs=0.1)
    assert FloorReading.objects.get(plate="P9").flag_labels == ["Unknown plate"]


@pytest.mark.parametrize(("centre", "ring"), [(1, 0), (2, 1), (0, 3), (7, 0), (53, 12), (900, 60)])
def test_a_schematic_holds_every_plate_inside_the_tank(centre, ring):
    plates = [MapPlate(None, "", zone, 8) for zone in ["centre"] * centre + ["annular"] * ring]
    shapes = schematic(plates)
    assert [shape.plate for shape in shapes] == plates
    middle = complex(SIZE / 2 + 10, SIZE / 2 + 10)
    assert all(abs(complex(*c) - middle) < SIZE / 2 + 0.01 for s in shapes for c in s.corners)
