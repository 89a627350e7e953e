from ..floor_flags import flag_against_records
from ..floor_plates import SurveyedFloor
from .plan import Plan


class FloorPlan(Plan):
    """It only checks: a floor survey may be too large to write at once, so it has its own job."""

    def check(self) -> None:
        self.floor = floor = SurveyedFloor(self.actor, self.tank, self.day, self.read)
        flag_against_records(floor, None)
        for notice in floor.notices:
            self.report.warn(*notice)
