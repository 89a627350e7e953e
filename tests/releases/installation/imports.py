"""Imports of every kind, and the tanks that they give."""

from . import files
from .depot import NOTE, mark_simulated


def import_register(depot):
    """Returns the tanks' ids, by tag."""
    api = depot.engineer
    depot.load("register", files.register(depot.today))
    depot.load("register", files.history(depot.today))
    tanks = {row["tag"]: row["id"] for row in api.rows("tanks/")}
    for each in tanks.values():
        api.patch(f"tanks/{each}/", groundwater_depth_m=6, notes=NOTE)
        mark_simulated(each)
    for course in api.rows(f"components/?tank={tanks['T-1']}&kind=course"):
        api.patch(f"components/{course['id']}/", height_m=3, material="A36", joint_efficiency=1)
    return tanks


def import_surveys(depot, tank):
    depot.describe_floor(tank)
    depot.load("layout", files.layout(), tank=tank)
    depot.load("floor", files.floor("T-1", 1.6), depot.visit(12), tank=tank)
    depot.load("thickness", files.thickness(0.6), depot.visit(2), tank=tank)
    depot.load("settlement", files.settlement(), depot.visit(4.9), tank=tank)
    depot.load(
        "checks", files.checks(), depot.visit(1.5) | {"kind": "external_thickness"}, tank=tank
    )
    survey = {"file": files.floor("T-1", 2.5), **depot.visit(3)}
    depot.engineer.finish_alone(depot.engineer.post(f"tanks/{tank}/surveys/", **survey))
    depot.load("repairs", files.repairs(depot.ago(2.98)), tank=tank)


def withdraw_and_reinstate(depot):
    [layout] = [row for row in depot.engineer.rows("imports/") if row["kind"] == "layout"]
    path = f"imports/{layout['id']}/"
    depot.engineer.post(f"{path}withdraw/", reason="Simulated: of another tank")
    depot.engineer.post(f"{path}reinstate/", reason="Simulated: it was this tank's")


def deliver_report(depot, tank):
    """A PDF, in which the engineer corrects a slipped decimal point."""
    api = depot.engineer
    delivery = depot.add("deliveries/", tank=tank, file=files.report())["id"]
    [table] = [row for row in api.rows("delivery-tables/") if row["delivery"] == delivery]
    row = [cells[-1] for cells in table["cells"]].index(files.SLIPPED_MM) + 1
    path = f"delivery-tables/{table['id']}/"
    api.patch(path, options={"corrections": [{"row": row, "column": 3, "text": "7.6"}]})
    api.patch(path, confirmed=True)
    api.patch(f"deliveries/{delivery}/", details=depot.visit(1.2))
    api.finish_alone(api.post(f"deliveries/{delivery}/commit/"))


def deliver_campaign(depot):
    delivery = depot.add("deliveries/", file=files.campaign(depot.ago(0.6)))["id"]
    depot.engineer.patch(f"deliveries/{delivery}/", tank_matches={"T-9": None})
    depot.engineer.finish_alone(depot.engineer.post(f"deliveries/{delivery}/commit/"))


def import_orders(depot, number):
    listed = depot.add("order-imports/", file=files.orders(number))
    assert depot.engineer.post(f"order-imports/{listed['id']}/commit/")["orders_saved"] == 1
