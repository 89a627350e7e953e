"""Runs the `domino` method for a tank and stores what it gives. It sets no date."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.analysis.engine.domino.ageing import BUILT, FORECAST, MEASURED
from apps.analysis.engine.domino.domino import domino
from apps.analysis.engine.domino.inputs import DominoInput
from apps.analysis.engine.domino.results import DOMINO_VERSION
from apps.analysis.engine.messages import message
from apps.analysis.engine.stored_messages import pack_messages
from apps.analysis.models import Assessment
from apps.analysis.services.assessments import library_versions, sha256
from apps.jobs.models import Job
from apps.jobs.services import enqueue, promote
from apps.sites.access import require
from apps.sites.log.write import locked, log_change, snapshot
from apps.sites.models import Role, Site, User
from apps.tanks.models import Status, Tank

from ..models import DominoAssessment, DominoState
from .gather import Gathered, gather
from .standing import with_standing

HANDLER = "apps.domino.tasks.assess"


def job_subject(site: Site, tank: Tank | None = None) -> str:
    return f"domino:tank:{tank.pk}" if tank else f"domino:site:{site.pk}"


def request_assessment(actor: User, site: Site, tank: Tank | None = None) -> Job:
    """Queues one tank, or else every tank of the site whose result is missing or stale."""
    require(actor, site, Role.ENGINEER)
    if tank and tank.status == Status.RETIRED:
        raise ValidationError(_("%(tank)s is retired, and is not assessed.") % {"tank": tank})
    title = message("domino_job.title", "Assess domino effects on {what}", what=tank or site)
    arguments = {"tank_id": tank.pk} if tank else {}
    subject = job_subject(site, tank)
    # Either reads the corrosion assessments, which must come first.
    if tank:
        promote(tank.job_subject)
    return enqueue(
        site,
        actor,
        title,
        HANDLER,
        arguments,
        subject=subject,
        join_queued=True,
        after_earlier=not tank,
    )


def _identity(found: Gathered) -> dict[str, Any]:
    """The columns in which two rows agree if, and only if, they would say the same."""
    return {
        "method_version": DOMINO_VERSION,
        "input_sha256": sha256(found.inputs.model_dump_json()) if found.inputs else "",
        "lacks": found.lacks,
        "notes": found.notes,
        "measured_on": found.measured_on,
        "forecast_on": found.forecast_on,
    }


def _is_latest(state: DominoState, found: Gathered) -> bool:
    """Whether the latest row says the same. Another release may spell an input differently."""
    identity = _identity(found)
    input_sha256 = identity.pop("input_sha256")
    rows = DominoAssessment.objects.filter(pk=state.latest_id or 0, **identity)
    latest = rows.only("format", "input_json", "input_sha256").first()
    if latest is None:
        return False
    if latest.input_sha256 == input_sha256:
        return True
    return bool(latest.input_json) and latest.inputs == found.inputs


def _figures(inputs: DominoInput) -> dict[str, Any]:
    result = domino(inputs)
    text = result.model_dump_json()
    states = {state.name: state for state in result.states}
    per_year = {name: state.damage_per_year for name, state in states.items()}
    return {
        "seed": inputs.seed,
        "input_json": inputs.model_dump_json(),
        "result_json": text,
        "result_messages_json": pack_messages(result),
        "result_sha256": sha256(text),
        "built_per_year": per_year.get(BUILT),
        "measured_per_year": per_year.get(MEASURED),
        "forecast_per_year": per_year[FORECAST],
        "forecast_high_per_year": states[FORECAST].damage_per_year_high,
        "governing_scenario": states[FORECAST].governing_scenario or "",
        "governing_mode": states[FORECAST].governing_mode or "",
    }


def assess_tank(tank_id: int) -> None:
    """An unchanged input costs no run. Records that change meanwhile leave the result stale."""
    seen, _created = DominoState.objects.get_or_create(tank_id=tank_id)
    tank = with_standing(Tank.objects.select_related("site", "state__assessment")).get(pk=tank_id)
    corrosion = tank.state.assessment if hasattr(tank, "state") else None
    found, row = gather(tank, corrosion, tank.internal_due_on), None
    if not _is_latest(seen, found):
        figures = _figures(found.inputs) if found.inputs else {}
        row = DominoAssessment(
            tank=tank, versions=library_versions(), **_identity(found), **figures
        )

    with locked(tank.site):
        state = DominoState.objects.get(tank=tank_id)
        if state.latest_id != seen.latest_id:
            # Another run ended first, and a slow run never replaces a newer one.
            return
        if row:
            row.save()
            log_change(None, row, None, snapshot(row))
            state.latest = row
        state.assessed_changes, state.corrosion = seen.changes, corrosion
        state.due_on, state.tank_status = tank.internal_due_on, tank.status
        state.save()


def follow_corrosion(corrosion: Assessment) -> None:
    """Keeps a result current through a new corrosion assessment that leaves its input as it is."""
    states = DominoState.objects.filter(tank=corrosion.tank_id)
    state = states.first()
    if state and _is_latest(state, gather(corrosion.tank, corrosion, state.due_on)):
        states.update(corrosion=corrosion)
