"""The demo's scorecards, audit notes and documents."""

from datetime import date

from django.core.files.base import ContentFile
from django.utils import timezone

from apps.evidence.models import Document, DocumentKind, Factor
from apps.evidence.services.documents import file_document
from apps.evidence.services.notes import answer_note, raise_note
from apps.evidence.services.proposals import propose_scores
from apps.evidence.services.scorecards import bands_of, record_scorecard
from apps.jobs.runner import Outcome, Run
from apps.jobs.services import enqueue
from apps.sites.log.write import locked
from apps.sites.models import Role, Site, User
from apps.tanks.models import Tank

from .builder import years_ago

SCORED_TANKS = 8
# Scores that no record proposes: two years ago, a year ago, and today.
JUDGED = {
    Factor.STOPS: ((2, 2, 1), "unplanned stops in the operating log"),
    Factor.FAILURES: ((1, 1, 1), "no loss of containment is known"),
    Factor.INCIDENTS: ((2, 2, 2), "one near miss while gauging"),
    Factor.MANAGEMENT: ((2, 3, 3), "the integrity procedure and its last review"),
    Factor.AUDITS: ((2, 2, 3), "internal audits, and how their actions were closed"),
    Factor.PROCESS_CONTROL: ((3, 3, 3), "level alarms are tested, and water is drawn weekly"),
}


def _score(engineer: User, tank: Tank, day: date, round_number: int) -> None:
    scores: dict[str, tuple[int, str]] = dict.fromkeys(Factor, (2, "Simulated: judged by eye."))
    scores |= {
        f: (by_round[round_number], f"Simulated: {why}.") for f, (by_round, why) in JUDGED.items()
    }
    for factor, proposal in propose_scores(tank, bands_of(tank.site), day).items():
        scores[factor] = (proposal.score, proposal.reason)
    record_scorecard(engineer, tank, day, scores)


def score_tanks(run: Run) -> Outcome:
    """A job, since the proposed scores need the assessments that were queued before it."""
    site, engineer = run.job.site, run.job.created_by
    assert engineer is not None
    for tank in site.tanks.order_by("pk")[:SCORED_TANKS]:
        with locked(site):
            if tank.scorecards.exists():
                continue
            for number, day in enumerate((years_ago(2), years_ago(1), timezone.localdate())):
                if day >= tank.built_on:
                    _score(engineer, tank, day, number)
    return Outcome("The demo's scorecards are recorded.")


def _add_notes(engineer: User, site: Site, tank: Tank) -> None:
    auditor = site.memberships.filter(role=Role.AUDITOR).get().user
    text = "Simulated note. The policy's risk target is a default. Who will adopt it, and when?"
    raise_note(auditor, site, "The risk target is not adopted", text)
    text = "Simulated note. Please show where the drawings of this tank are kept."
    note = raise_note(auditor, site, "Drawings not found", text, tank)
    answer_note(engineer, note, "They are now listed under Documents on file.", close=True)


def add_evidence(engineer: User, site: Site) -> None:
    tank = site.tanks.get(tag="T-101")
    for kind, owner in (
        (DocumentKind.SAFETY_REPORT, None),
        (DocumentKind.OPERATING_MANUAL, None),
        (DocumentKind.DRAWINGS, tank),
    ):
        document = Document(site=site, tank=owner, kind=kind, title=f"{kind.label} (simulated)")
        document.kept_at = "Demo archive"
        file_document(engineer, document)
    costs = ContentFile(b"Simulated item,Cost (USD)\nOne floor patch,600\n", "simulated-costs.csv")
    document = Document(site=site, kind=DocumentKind.UNIT_COSTS, title="Unit costs (simulated)")
    file_document(engineer, document, costs)
    _add_notes(engineer, site, tank)
    enqueue(
        site, engineer, "Score the demo's tanks", f"{__name__}.score_tanks", {}, after_earlier=True
    )
