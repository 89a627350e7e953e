"""The whole assessment of a tank, as it is stored."""

from datetime import date

from pydantic import Field

from .details import CourseDetail, SettlementDetail, WallDetail, ZoneDetail
from .forecast.floor import FloorOutlook
from .forecast.gamma import FloorGamma
from .forecast.statistics import FloorStatistics
from .forecast.track_record import TrackRecord
from .inputs import InspectionKind
from .mechanisms.terms import ListedMechanism
from .risk.types import Recommendation, RiskOutlook
from .verdict import Verdict

# Raise this whenever the same inputs would give another result: it makes stored ones stale.
ASSESSMENT_VERSION = 2


class TankAssessment(Verdict):
    zones: tuple[ZoneDetail, ...] = ()
    courses: tuple[CourseDetail, ...] = ()
    roof: WallDetail | None = None
    settlement: SettlementDetail | None = None
    safe_fill_height_m: float | None = Field(None, description="Once every course is measured")
    hydrotest_height_m: float | None = None
    rbi_review_due_on: date | None = Field(None, description="For a tank on the risk basis")
    recommendations: dict[InspectionKind, Recommendation] = {}
    risk_detail: RiskOutlook = Field(RiskOutlook(), description="Its points are in `risk`")
    forecast: FloorOutlook | None = None
    statistics: FloorStatistics | None = None
    gamma: FloorGamma | None = None
    track_record: TrackRecord | None = None
    mechanisms: tuple[ListedMechanism, ...] = ()
