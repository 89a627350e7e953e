"""A repair plan of 900 plates and 20,000 indications, beside the same floor's assessment.

The floor is simulated. Times are of the processor, the median of three rounds. Exits 1 on a miss.
"""

import sys
import time
from datetime import date
from statistics import median

import numpy as np

from apps.analysis.engine.assess.inputs import (
    FloorZone,
    Loss,
    PlateLoss,
    Product,
    TankFacts,
    TankInputs,
    ZoneSurvey,
)
from apps.analysis.engine.assess.repairs.plan import repair_plan
from apps.analysis.engine.assess.repairs.prices import OutageTerms
from apps.analysis.engine.assess.repairs.schema import Indication, RepairPlanInput, ZoneIndications
from apps.analysis.engine.assess.tank import assess

PLATES = 900
INDICATIONS = 20_000
TARGET_YEARS = 12
MOST_TIMES = 3
ROUNDS = 3
BUILT_ON = date(1995, 6, 1)


def simulated_request() -> RepairPlanInput:
    rng = np.random.default_rng(1)
    indications = [
        Indication(
            plate=f"P{number % PLATES + 1}",
            loss_mm=round(min(1 + rng.gamma(2, 0.3), 7), 2),
            side="soil" if rng.random() < 0.7 else "product",
            x_mm=round(rng.uniform(0, 6000)),
            y_mm=round(rng.uniform(0, 2000)),
        )
        for number in range(INDICATIONS)
    ]
    deepest_mm: dict[str, dict[str, float]] = {}
    for each in sorted(indications, key=lambda each: each.loss_mm):
        deepest_mm.setdefault(each.plate, {})[f"{each.side}_mm"] = each.loss_mm
    survey = ZoneSurvey(
        inspected_on=date(2025, 6, 1),
        grade="A",
        threshold_mm=1,
        sizing_sd_mm=0.2,
        plates={name: PlateLoss(found=Loss(**sides)) for name, sides in deepest_mm.items()},
    )
    floor = FloorZone(
        kind="centre", in_service_on=BUILT_ON, nominal_mm=9, plate_count=PLATES, surveys=(survey,)
    )
    tank = TankInputs(
        tank=TankFacts(
            built_on=BUILT_ON,
            diameter_m=100,
            height_m=20,
            fill_height_m=19,
            soil="clay",
            release_barrier=False,
        ),
        product=Product(name="Crude oil", fluid="crude_oil"),
        zones=(floor,),
    )
    listed = ZoneIndications(indications=tuple(indications))
    return RepairPlanInput(
        tank=tank, target_years=TARGET_YEARS, zones={"centre": listed}, outage=OutageTerms(cost=2e6)
    )


def main() -> int:
    request = simulated_request()
    assess_times = []
    plan_times = []
    for _round in range(ROUNDS):
        start = time.process_time()
        assess(request.tank)
        assessed = time.process_time()
        plan = repair_plan(request).recommended
        assess_times.append(assessed - start)
        plan_times.append(time.process_time() - assessed)
    assess_s = median(assess_times)
    plan_s = median(plan_times)
    print(
        f"repair plan, {PLATES} plates and {INDICATIONS:,} indications ({plan.repairs:,} to "
        f"repair): {plan_s:.2f} s against {assess_s:.2f} s for its assessment, "
        f"{plan_s / assess_s:.1f} times (target at most {MOST_TIMES})"
    )
    return 0 if plan_s <= MOST_TIMES * assess_s else 1


if __name__ == "__main__":
    sys.exit(main())
