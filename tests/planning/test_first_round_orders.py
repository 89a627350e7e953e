from datetime import date

from apps.planning.models import WorkOrder
from apps.planning.services.work_orders import order_of, record_work_order, with_orders
from apps.sites.log.write import save_record
from tests.approving import inspect
from tests.builders import due, run_jobs


def test_an_order_that_0_1_0_counted_from_construction_holds_until_the_first_round(engineer, tank):
    run_jobs()
    old = WorkOrder(tank=tank, kind="routine", counted_from=tank.built_on, number="4000123")
    save_record(engineer, old)
    assert due(tank, "routine").counted_from > tank.built_on

    numbers = with_orders(tank.due_dates.in_force()).exclude(order_number=None)
    assert list(numbers.values_list("kind", "order_number")) == [("routine", "4000123")]
    assert record_work_order(engineer, tank, "routine", planned_on=date(2030, 1, 1)) == old

    inspect(engineer, tank, date(2024, 1, 1), kind="routine")
    assert order_of(due(tank, "routine")) is None
