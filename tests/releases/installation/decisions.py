"""What an engineer asks for and a manager approves."""

from .depot import NOTE


def override(depot, tank):
    api = depot.engineer
    [floor] = api.rows(f"components/?tank={tank}&kind=centre")
    scans = api.rows(f"inspections/?tank={tank}&kind=internal")
    scan = max(scans, key=lambda row: row["inspected_on"])["id"]
    rate = {"component": floor["id"], "inspection": scan, "kind": "long_term"}
    quote = {"kind": "floor_consequence", "amount": 9e4, "reason": "Simulated: a quote"}
    gauge = {"reason": "Simulated: fit a gauge", "owner": "Maintenance", "due_on": depot.ago(-1)}
    api.post("risk-decisions/", tank=tank, kind="mitigation", **gauge)
    depot.approved("risk-decisions/", tank=tank, **quote)
    depot.approved("rate-decisions/", **rate, reason="Simulated: another scanner")
    api.post("mechanism-reviews/", tank=tank)


def restrict(depot, tank):
    why = {"reason": "Simulated: a thin course", "controls": "Simulated: the alarm is reset"}
    depot.approved("restrictions/", tank=tank, fill_height_m=5, ends_on=depot.ago(-1), **why)
    depot.engineer.post("own-dates/", tank=tank, kind="external_visual", due_on=depot.ago(-0.7))


def approve_and_defer(depot, tank, waiting_tank):
    depot.manager.post(f"approvals/{depot.submit(tank)}/approve/", comment=NOTE)
    depot.submit(waiting_tank)
    why = {"reason": "Simulated: no scaffold", "mitigation": "Simulated: weekly rounds"}
    later = {"kind": "external_visual", "deferred_to": depot.ago(-0.5)}
    depot.approved("deferrals/", tank=tank, **later, **why)
