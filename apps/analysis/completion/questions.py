"""The questions that a site can answer once for all its tanks, and the records that each fills."""

from collections.abc import Callable, Sequence
from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.inspections.models import Inspection, InspectionKind
from apps.tanks import defaults
from apps.tanks.models import Component, Tank, TankDefaults
from apps.tanks.models.choices import Lining, Steel

from .products import product_questions
from .records import Question, TankRecords, Unknown


def _tank_lacks(name: str, only: Callable[[Tank], bool] = lambda _tank: True) -> Unknown:
    def unknown(records: TankRecords) -> list[Tank]:
        tank = records.tank
        return [tank] if defaults.is_unknown(getattr(tank, name)) and only(tank) else []

    return unknown


def _assumes(fact: str) -> Callable[[Tank], bool]:
    """Only a tank's assessment knows which of its readings count."""
    return lambda tank: hasattr(tank, "state") and fact in tank.state.open_facts


def _of_tank(key: str, name: str, title: Any, text: Any) -> Question:
    return Question(key, key, title, text, Tank, (name,), _tank_lacks(name), remembered=True)


def _courses(lacks: Callable[[Component], bool], only: Callable[[Tank], bool]) -> Unknown:
    return lambda records: list(filter(lacks, records.courses)) if only(records.tank) else []


def _effectiveness(kind: str, title: Any, text: Any) -> Question:
    def unknown(records: TankRecords) -> list[Inspection]:
        return [inspection for inspection in records.ungraded if inspection.kind == kind]

    key = f"effectiveness_{kind}"
    return Question(key, "effectiveness", title, text, Inspection, ("effectiveness",), unknown)


QUESTIONS = (
    _effectiveness(
        InspectionKind.INTERNAL,
        _("How effective were past internal inspections?"),
        _(
            "With A, B or C, the floor's own readings set its corrosion rate. With D or E they are "
            "not trusted: the floor takes the estimated rate if that is higher, and the tank may "
            "then be overdue."
        ),
    ),
    _effectiveness(
        InspectionKind.EXTERNAL_THICKNESS,
        _("How effective were past external thickness inspections?"),
        _(
            "With A, B or C, the readings of the shell and roof set their corrosion rates. With D "
            "or E they are not trusted: the estimated rate is taken if that is higher, and the "
            "tank may then be overdue."
        ),
    ),
    _effectiveness(
        InspectionKind.EXTERNAL_VISUAL,
        _("How effective were past external visual inspections?"),
        _("It sets the credit that they earn against external corrosion. E earns none."),
    ),
    _of_tank(
        "pad",
        "pad",
        _("What do the floors rest on?"),
        _("The pad drives the estimated rate of corrosion from the soil side."),
    ),
    _of_tank(
        "drainage",
        "drainage",
        _("Does water collect at the base of the tanks?"),
        _("Ponding water raises the estimated rate of corrosion from the soil side."),
    ),
    _of_tank(
        "soil_resistivity",
        "soil_resistivity_ohm_cm",
        _("What is the soil's resistivity?"),
        _("Take it from a soil or cathodic-protection survey. With no survey, leave it open."),
    ),
    Question(
        "temperature",
        "temperature",
        _("How warm is the product in unheated tanks?"),
        _("Its usual temperature, which affects the estimated rates."),
        Tank,
        ("temperature_c",),
        _tank_lacks("temperature_c", lambda tank: not defaults.is_heated(tank)),
        remembered=True,
    ),
    Question(
        "temperature_heated",
        "temperature",
        _("How warm is the product in heated or insulated tanks?"),
        _("Its usual temperature, which affects the estimated rates."),
        Tank,
        ("temperature_c",),
        _tank_lacks("temperature_c", defaults.is_heated),
    ),
    _of_tank(
        "release_barrier",
        "release_barrier",
        _("Do the tanks have a release prevention barrier?"),
        _("A double bottom, or a liner with leak detection. A risk figure needs the answer."),
    ),
    Question(
        "course_heights",
        "course_heights",
        _("How high are the shell courses?"),
        _(
            "A course's required thickness follows from the liquid above it. Tick equal courses, "
            "or give the width of the plates."
        ),
        TankDefaults,
        ("equal_courses", "plate_width_m"),
        _courses(lambda course: course.height_m is None, lambda _tank: True),
        remembered=True,
    ),
    Question(
        "steel_grade",
        "steel_grade",
        _("What steel are the shells made of?"),
        _(
            "It sets the allowable stress, and so each course's required thickness. “Cannot be "
            "found out” takes API 653's stresses for an unknown steel."
        ),
        Component,
        ("material",),
        _courses(defaults.lacks_steel, lambda tank: tank.welded and tank.steel == Steel.CARBON),
        remembered=True,
    ),
    Question(
        "steel_grade_stainless",
        "steel_grade",
        _("How strong is the steel of the stainless shells?"),
        _("Take both strengths from the drawings or the mill certificates."),
        Component,
        ("yield_mpa", "tensile_mpa"),
        _courses(defaults.lacks_steel, lambda tank: tank.welded and tank.steel != Steel.CARBON),
    ),
    Question(
        "joints",
        "joints",
        _("How were the vertical joints of the shells welded?"),
        _(
            "Their efficiency E sets each course's required thickness. It follows the standard "
            "that a tank was built to, so older tanks may differ. If nobody knows the standard, "
            "choose one that starts with “unknown”."
        ),
        Component,
        ("joint",),
        _courses(defaults.lacks_joints, lambda tank: tank.welded),
        remembered=True,
    ),
    Question(
        "joints_riveted",
        "joints",
        _("How were the vertical joints of the riveted shells made?"),
        _("Their efficiency E sets each course's required thickness."),
        Component,
        ("joint",),
        _courses(defaults.lacks_joints, lambda tank: not tank.welded),
    ),
    Question(
        "other_walls",
        "other_walls",
        _("Were the courses with no reading measured too?"),
        _(
            "These tanks have a reading for only part of the shell and roof. Answer yes if the "
            "reports show that the rest was measured, and corrodes no faster: it then takes the "
            "fastest rate on record. With no, thickness is due every 5 years (API 653), and the "
            "tank may then be overdue."
        ),
        Tank,
        ("other_walls_measured",),
        _tank_lacks("other_walls_measured", _assumes("other_walls")),
    ),
    Question(
        "unread_ring",
        "unread_ring",
        _("Were the annular rings inspected with the floors?"),
        _(
            "These tanks have a reading of the floor, but none of its ring. Answer yes if the "
            "reports show that the ring was inspected, and corrodes no faster: it then takes the "
            "floor's rate. With no, it takes the estimated rate since it was new. Either way the "
            "tank may then be overdue, as a ring has the greater required thickness."
        ),
        Tank,
        ("ring_inspected",),
        _tank_lacks("ring_inspected", _assumes("unread_ring")),
    ),
    Question(
        "lining_life",
        "lining_life",
        _("How long are the floor linings expected to last?"),
        _("A lining earns credit only within its life, counted from the day it was applied."),
        Tank,
        ("lining_life_years",),
        _tank_lacks("lining_life_years", lambda tank: tank.lining != Lining.NONE),
    ),
    _of_tank(
        "soil",
        "soil",
        _("What soil lies under the tanks?"),
        _("It sets how fast a leak spreads. Without an answer there is no risk figure."),
    ),
    _of_tank(
        "groundwater_depth",
        "groundwater_depth_m",
        _("How deep is the groundwater?"),
        _("From the floor down to the water table."),
    ),
    Question(
        "leak_detection",
        "leak_detection",
        _("How soon would a floor leak be noticed?"),
        _(
            "Give the smallest loss that stock checks would notice, or the days that it would "
            "take, and say how. Otherwise a tank on sand may count as losing all its contents."
        ),
        Tank,
        ("detectable_loss_m3", "detection_days", "detection_reason"),
        lambda records: [records.tank] if defaults.lacks_detection(records.tank) else [],
        remembered=True,
    ),
)


def questions_of(tanks: Sequence[TankRecords]) -> list[Question]:
    """Those of every site, and those on the products that these tanks hold."""
    products = dict.fromkeys(records.tank.product for records in tanks)
    return [*QUESTIONS, *product_questions(products)]
