"""Runs the engine for a tank and stores what it gives."""

import hashlib
import json
import logging
from functools import cache
from importlib.metadata import version
from time import monotonic

from django.apps import apps
from django.db.models import Q, QuerySet

from apps.analysis.engine.messages import joined
from apps.sites.log.write import locked, log_change, snapshot
from apps.sites.models import Change, Policy
from apps.tanks.models import Tank

from ..engine.assess.forecast.reuse import Fits, reusing
from ..engine.assess.inputs import TankInputs
from ..engine.assess.result import ASSESSMENT_VERSION, TankAssessment
from ..engine.assess.rounds import substance, without_rounds_json
from ..engine.assess.tank import assess
from ..engine.stored_messages import pack_messages
from ..models import Assessment, ComputedDate, TankState
from .dates import settle_dates
from .gather.tank import gather_inputs, gather_under_new_policy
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


def _by_this_method(assessment_id: int | None) -> Assessment | None:
    rows = Assessment.objects.filter(method_version=ASSESSMENT_VERSION, pk=assessment_id or 0)
    return next(iter(rows.defer("result_json", "messages_json").order_by()), None)


def _is_current(stored: Assessment | None, inputs: TankInputs) -> bool:
    """Whether a new run would give what is stored, the routine date aside."""
    if stored is None or vars(stored.inputs.policy) != vars(inputs.policy):
        return False
    return substance(stored.inputs) == substance(inputs)


def _logged_since_settled(state: TankState, site_id: int) -> QuerySet[Change]:
    """Entries of the tank, and of its site as a whole, since its dates were last worked out."""
    return Change.objects.filter(
        Q(tank_id=state.pk) | Q(tank_id=None), site=site_id, sequence__gt=state.settled_sequence
    )


@cache
def _assessed_models() -> set[str]:
    """The records that an assessment reads, other than the policy."""
    kinds = (kind for kind in apps.get_models() if getattr(kind, "assessed_through", ""))
    return {kind._meta.label_lower for kind in kinds if kind is not Policy}


def _gather(tank: Tank, state: TankState, last: Assessment | None) -> TankInputs:
    """After a change of policy alone, the readings are as the last assessment summed them up."""
    if last is None or last.versions != library_versions():
        return gather_inputs(tank)
    logged = _logged_since_settled(state, tank.site_id).order_by().values_list("tank_id", "model")
    assessed = _assessed_models()
    if any(tank_id or model in assessed for tank_id, model in logged.distinct()):
        return gather_inputs(tank)
    return gather_under_new_policy(tank, last.inputs)


def _store(tank: Tank, inputs: TankInputs, result: TankAssessment) -> Assessment:
    input_json, result_json = inputs.model_dump_json(), result.model_dump_json()
    dates = {due.kind: ComputedDate.of(due) for due in result.dues}
    lacks = joined(result.risk_lacks, "; ") or ""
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
        date_messages_json=pack_messages([dates, lacks]),
        fit_for_service=not result.unfit_reasons,
        mitigation_needed=result.mitigation_needed,
        risk_curve=store_risk_curve(tank, result.risk),
        risk_lacks=lacks,
        assumed_inputs="; ".join(each.name for each in result.sources if each.status == "assumed"),
        open_facts=list(result.open_facts),
    )
    assessment.inputs = inputs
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


def _try_once(seen: TankState) -> Assessment | None:
    """None if the records changed meanwhile, so that a slow run never replaces a newer one."""
    tank = Tank.objects.select_related("site__policy", "product").get(pk=seen.pk)
    last = _by_this_method(seen.assessment_id)
    inputs = _gather(tank, seen, last)
    result, fits = (None, None) if _is_current(last, inputs) else _run_engine(tank, inputs)

    with locked(tank.site):
        if fits:
            keep_fits(tank, fits)
        state = TankState.objects.get(tank=tank)
        if state.changes != seen.changes:
            return None
        if state.assessment_id != seen.assessment_id:
            # Another worker has just assessed the same records.
            last = _by_this_method(state.assessment_id)
        assessment = last
        if result is not None and not _is_current(last, inputs):
            assessment = _store(tank, inputs, result)
            state.checks_to_act_on = (
                joined((check.name for check in result.checks_to_act_on), "; ") or ""
            )
        assert assessment is not None
        state.assessment = assessment
        for name in LISTED_FIGURES:
            setattr(state, name, getattr(assessment, name))
        state.assessed_changes = state.changes
        state.save()
        settle_dates(tank, at_hand=[assessment, last or assessment])
    return assessment


def _untouched(state: TankState) -> Assessment | None:
    """The latest assessment, if nothing of the tank or of its site has been logged since."""
    if state.stale:
        return None
    current = Assessment.objects.filter(method_version=ASSESSMENT_VERSION, tank__removed_at=None)
    latest = current.light().select_related("tank").filter(pk=state.assessment_id or 0).first()
    if latest is None or _logged_since_settled(state, latest.tank.site_id).exists():
        return None
    return latest


def assess_tank(tank_id: int) -> Assessment:
    """Brings a tank's assessment and dates up to its records. Unchanged inputs cost no run."""
    while True:
        state = TankState.objects.get(tank=tank_id)
        if assessment := _untouched(state) or _try_once(state):
            return assessment
