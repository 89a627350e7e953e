"""Runs the engine for a tank and stores what it gives."""

import hashlib
import json
import logging
from functools import cache
from importlib.metadata import version
from time import monotonic

from django.db.models import Q

from apps.sites.log.write import locked, log_change, snapshot
from apps.sites.models import Change
from apps.tanks.models import Tank

from ..engine.assess.forecast.reuse import Fits, reusing
from ..engine.assess.inputs import TankInputs
from ..engine.assess.result import ASSESSMENT_VERSION, TankAssessment
from ..engine.assess.rounds import substance, without_rounds_json
from ..engine.assess.tank import assess
from ..engine.stored_messages import pack_messages
from ..models import Assessment, ComputedDate, TankState
from .dates import settle_dates
from .gather.tank import gather_inputs
from .kept_fits import keep_fits, load_fits
from .risk_curves import store_risk_curve
from .track_record import store_track_record

logger = logging.getLogger(__name__)

LISTED_FIGURES = (
    "fit_for_service",
    "mitigation_needed",
    "risk_curve_id",
    "risk_lacks",
    "assumed_inputs",
    "open_facts",
)


def sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


@cache
def library_versions() -> dict[str, str]:
    return {name: version(name) for name in ("tankrbi", "numpy", "scipy")}


def _is_current(assessment_id: int | None, inputs: TankInputs) -> bool:
    """Whether a new run would give what is stored, the routine date aside."""
    by_this_method = Assessment.objects.filter(method_version=ASSESSMENT_VERSION)
    stored = by_this_method.only("input_json", "format").filter(pk=assessment_id or 0).first()
    return stored is not None and substance(stored.inputs) == substance(inputs)


def _store(tank: Tank, inputs: TankInputs, result: TankAssessment) -> Assessment:
    input_json, result_json = inputs.model_dump_json(), result.model_dump_json()
    dates = {due.kind: ComputedDate.of(due) for due in result.dues}
    assessment = Assessment.objects.create(
        tank=tank,
        method_version=ASSESSMENT_VERSION,
        versions=library_versions(),
        seed=inputs.seed,
        input_json=input_json,
        input_sha256=sha256(input_json),
        result_json=result_json,
        result_sha256=sha256(result_json),
        substance_sha256=sha256(f"{ASSESSMENT_VERSION} {without_rounds_json(inputs)}"),
        dates_json=json.dumps({kind: due.model_dump(mode="json") for kind, due in dates.items()}),
        messages_json=pack_messages(result),
        date_messages_json=pack_messages(dates),
        fit_for_service=not result.unfit_reasons,
        mitigation_needed=result.mitigation_needed,
        risk_curve=store_risk_curve(tank, result.risk),
        risk_lacks="; ".join(result.risk_lacks),
        assumed_inputs="; ".join(each.name for each in result.sources if each.status == "assumed"),
        open_facts=list(result.open_facts),
    )
    assessment.result = result
    store_track_record(tank, result)
    log_change(None, assessment, None, snapshot(assessment))
    return assessment


def _run_engine(tank: Tank, inputs: TankInputs) -> tuple[TankAssessment, Fits]:
    fits = load_fits(tank, f"{ASSESSMENT_VERSION} {library_versions()}")
    started_at = monotonic()
    with reusing(fits):
        result = assess(inputs)
    logger.info("Tank %d took %.3f s in the engine", tank.pk, monotonic() - started_at)
    return result, fits


def _try_once(tank_id: int) -> Assessment | None:
    """None if the records changed meanwhile, so that a slow run never replaces a newer one."""
    seen = TankState.objects.get(tank=tank_id)
    tank = Tank.objects.select_related("site__policy", "product").get(pk=tank_id)
    inputs = gather_inputs(tank)
    result = fits = None
    if not _is_current(seen.assessment_id, inputs):
        result, fits = _run_engine(tank, inputs)

    with locked(tank.site):
        if fits:
            keep_fits(tank, fits)
        state = TankState.objects.get(tank=tank_id)
        if state.changes != seen.changes:
            return None
        # Another worker may have stored the same meanwhile.
        is_news = state.assessment_id == seen.assessment_id
        if result is not None and (is_news or not _is_current(state.assessment_id, inputs)):
            state.assessment = _store(tank, inputs, result)
            state.checks_to_act_on = "; ".join(check.name for check in result.checks_to_act_on)
        assessment = state.assessment
        assert assessment is not None
        for name in LISTED_FIGURES:
            setattr(state, name, getattr(assessment, name))
        state.assessed_changes = state.changes
        state.save()
        settle_dates(tank)
    return assessment


def _untouched(tank_id: int) -> Assessment | None:
    """The latest assessment, if nothing of the tank or of its site has been logged since."""
    states = TankState.objects.select_related("assessment__tank").exclude(TankState.STALE)
    state = (
        states.defer(*Assessment.heavy_fields("assessment"))
        .filter(tank=tank_id, assessment__method_version=ASSESSMENT_VERSION)
        .filter(tank__removed_at=None)
        .first()
    )
    if state is None or state.assessment is None:
        return None
    since = Change.objects.filter(
        Q(tank_id=tank_id) | Q(tank_id=None),
        site=state.assessment.tank.site_id,
        sequence__gt=state.settled_sequence,
    )
    return None if since.exists() else state.assessment


def assess_tank(tank_id: int) -> Assessment:
    """Brings a tank's assessment and dates up to its records. Unchanged inputs cost no run."""
    if assessment := _untouched(tank_id):
        return assessment
    while (assessment := _try_once(tank_id)) is None:
        continue
    return assessment
