"""Checks a site: the hash chain, its records, readings, files, assessments and dates."""

from collections.abc import Callable, Iterator
from math import isclose

from django.core.exceptions import ValidationError
from django.db.models import Exists, Min, OuterRef, Q, Subquery
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.names import plate_key
from apps.inspections.models import FloorReading, Inspection, InspectionKind, ThicknessReading
from apps.inspections.models.findings import Finding
from apps.inspections.services.bulk import stored_readings_digest
from apps.inspections.services.rounds.sealing import altered_rounds
from apps.jobs.models import Job
from apps.jobs.runner import Outcome, Run
from apps.jobs.services import enqueue
from apps.sites.access import require
from apps.sites.log.replay import Fault, LogReplay, rows_of
from apps.sites.models import Role, Site, User
from apps.tanks.models import Plate

from ..engine.messages import message
from ..models import Assessment, DueDate, LogCheck, RiskYear, TankState
from .risk_curves import pieces

MAX_FAULTS_KEPT = 500
READING_TABLES = (FloorReading, ThicknessReading)
COPIED_FIGURES = ("fit_for_service", "mitigation_needed", "risk_curve", "open_facts")
Report = Callable[[float, str], None]


def _reading_faults(replay: LogReplay) -> Iterator[Fault]:
    imported = ~Q(readings_sha256="")
    for table in READING_TABLES:
        rows = table.objects.filter(inspection=OuterRef("pk"), source_row__isnull=False)
        imported |= Q(Exists(rows))
    inspections = rows_of(Inspection, replay.site).filter(Inspection.shown, imported)
    for inspection in inspections.select_related("tank"):
        replay.counts["readings"] += inspection.imported_readings
        if stored_readings_digest(inspection) != inspection.readings_sha256:
            yield Fault(
                message(
                    "log_check.readings_differ",
                    "{tank}, {inspection}: readings differ from the import.",
                    tank=inspection.tank,
                    inspection=inspection,
                )
            )
        if inspection.withdrawn:
            continue
        # An assessment finds readings through their plates, so losing a plate would hide them.
        read = set(inspection.floor_readings.values_list("component", "plate").distinct())
        plates = Plate.objects.filter(component__tank=inspection.tank_id)
        known = set(plates.values_list("component", "key"))
        if any((zone, plate_key(name)) not in known for zone, name in read):
            yield Fault(
                message(
                    "log_check.plate_missing",
                    "{tank}, {inspection}: a plate with readings is missing.",
                    tank=inspection.tank,
                    inspection=inspection,
                )
            )


def _round_faults(site: Site) -> Iterator[Fault]:
    for walk in altered_rounds(site):
        yield Fault(
            message(
                "log_check.visits_differ",
                "{round}: the answers are not those that were signed.",
                round=walk,
            )
        )


def _same_curve(assessment_id: int, curve_id: int) -> bool:
    assessment = Assessment.objects.defer("input_json").get(pk=assessment_id)
    try:
        points = assessment.result.risk
    except (ValueError, KeyError, TypeError):
        return False
    expected = pieces(curve_id, points)
    stored = RiskYear.objects.filter(curve=curve_id).order_by("first_day")
    names = [field.attname for field in RiskYear._meta.concrete_fields if not field.primary_key]
    pairs = (
        (getattr(one, name), getattr(other, name))
        for one, other in zip(expected, stored, strict=False)
        for name in names
    )
    return len(stored) == len(expected) and all(
        isclose(one, other) if isinstance(one, float) else one == other for one, other in pairs
    )


def _derived_faults(site: Site) -> Iterator[Fault]:
    """Lists read copies of an assessment's figures. Those are not logged, but must match it."""
    assessments = Assessment.objects.filter(tank__site=site).order_by()
    curves = assessments.exclude(risk_curve=None).values_list("risk_curve", "tank__tag")
    for curve_id, tag, assessment_id in curves.annotate(Min("pk")):
        if not _same_curve(assessment_id, curve_id):
            yield Fault(
                message(
                    "log_check.risk_differs",
                    "{tank}: the stored risk by year is not that of assessment {number:d}.",
                    tank=tag,
                    number=assessment_id,
                )
            )

    latest = assessments.filter(tank=OuterRef("tank")).order_by("-pk").values("pk")[:1]
    states = TankState.objects.filter(tank__site=site).annotate(
        latest=Subquery(latest),
        waits=TankState.STALE,
        critical=Exists(Finding.objects.open().critical().filter(tank=OuterRef("tank"))),
    )
    sources = [f"assessment__{name}" for name in COPIED_FIGURES]
    columns = ("tank__tag", "latest", "assessment", "waits", "critical", *COPIED_FIGURES, *sources)
    for row in states.values(*columns):
        # A tank is marked unfit before the assessment that will say so.
        if row["critical"] or (row["waits"] and not row["fit_for_service"]):
            row["assessment__fit_for_service"] = False
        copies_agree = all(row[name] == row[f"assessment__{name}"] for name in COPIED_FIGURES)
        if row["assessment"] != row["latest"] or (row["latest"] and not copies_agree):
            yield Fault(
                message(
                    "log_check.figures_differ",
                    "{tank}: the figures shown are not its latest assessment's.",
                    tank=row["tank__tag"],
                )
            )


def _waiting_faults(site: Site) -> Iterator[Fault]:
    """The log of release 0.1.0 does not seal the columns that keep a date from being overdue."""
    rows = DueDate.objects.in_force().filter(tank__site=site).exclude(data_awaited_until=None)
    rows = rows.exclude(kind=InspectionKind.ROUTINE).select_related("assessment", "tank")
    for row in rows.defer(*Assessment.heavy_fields("assessment")).iterator():
        try:
            measured_on = row.assessment.dates[row.kind].measured_on
        except (ValueError, KeyError, TypeError):
            measured_on = row.due_on
        if row.data_awaited_until and row.data_awaited_until > measured_on:
            yield Fault(
                message(
                    "log_check.waits_too_long",
                    "{tank}, {date}: it waits for data beyond its measured date.",
                    tank=row.tank,
                    date=row,
                )
            )


def clean_head(text: str) -> str:
    head = text.strip().lower()
    if head and (len(head) != 64 or set(head) - set("0123456789abcdef")):
        raise ValidationError({"known_head": _("A hash of the log is 64 hexadecimal digits.")})
    return head


def check_site(
    site: Site,
    actor: User | None = None,
    known_head: str = "",
    report: Report = lambda _share, _message: None,
) -> LogCheck:
    """Takes no lock, so people may go on working. `known_head` is a hash noted earlier."""
    known_head = clean_head(known_head)
    last_passed = site.log_checks.filter(fault_count=0).exclude(head_sha256="").first()
    replay = LogReplay(site)
    report(0.05, message("log_check.chain", "Checking the chain"))
    faults = list(replay.chain_faults())
    for head in {known_head, last_passed.head_sha256 if last_passed else ""} - {""}:
        faults += replay.head_faults(head)
    report(0.2, message("log_check.records", "Checking the records"))
    typed = [rows_of(table, site).filter(source_row=None) for table in READING_TABLES]
    faults += replay.row_faults([rows_of(Assessment, site), rows_of(DueDate, site), *typed])
    faults += _derived_faults(site)
    faults += _waiting_faults(site)
    report(0.5, message("log_check.readings", "Checking the readings"))
    faults += _reading_faults(replay)
    faults += _round_faults(site)
    report(0.8, message("log_check.files", "Checking the files"))
    faults += replay.file_faults()
    faults = replay.still_standing(faults)
    return LogCheck.objects.create(
        site=site,
        checked_by=actor,
        head_sequence=replay.head_sequence,
        head_sha256=replay.head_sha256,
        known_head_sha256=known_head,
        counts=dict(replay.counts),
        fault_count=len(faults),
        faults=[fault.message for fault in faults[:MAX_FAULTS_KEPT]],
    )


def verdict(check: LogCheck) -> str:
    if check.passed:
        return message("log_check.passed", "The log is intact, and the records agree with it.")
    if check.fault_count == 1:
        return message("log_check.one_fault", "The check found 1 fault.")
    return message("log_check.faults", "The check found {count:d} faults.", count=check.fault_count)


def request_check(actor: User, site: Site, known_head: str = "") -> Job:
    require(actor, site, Role.AUDITOR)
    known_head = clean_head(known_head)
    return enqueue(
        site,
        actor,
        message("log_check.title", "Check the change log"),
        "apps.analysis.services.log_check.run_check",
        {"known_head": known_head},
        subject=f"log:{site.pk}:{known_head[:32]}",
        join_queued=True,
    )


def run_check(run: Run, known_head: str) -> Outcome:
    check = check_site(run.job.site, run.job.created_by, known_head, run.report)
    result_url = reverse("api:log-checks-detail", args=[check.pk])
    return Outcome(verdict(check), reverse("log-check", args=[check.site_id]), result_url)
