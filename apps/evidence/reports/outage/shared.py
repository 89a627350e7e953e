"""What both documents say alike: their heading, the next date and the signatures."""

from typing import Any

from django.utils.text import Truncator
from django.utils.translation import gettext as _

from apps.analysis.models import DateStanding, DueDate
from apps.analysis.services.assessments import library_versions
from apps.core.dates import moment_with_zone
from apps.core.languages.formats import localize
from apps.core.messages import full_stop, render
from apps.planning.models import SignOff
from apps.planning.services.hand_back.gate import Gate

from ..document import Cell, Column, Report, labelled


def person(user: Any) -> str:
    return user.get_full_name() or user.username


def is_signed(sign_off: SignOff | None) -> bool:
    return sign_off is not None and sign_off.manager_signed_at is not None


def begin(gate: Gate, sign_off: SignOff | None, name: Any) -> Report:
    tank, site = gate.tank, gate.tank.site
    footer = _("As of %(day)s. Made by tankrbi %(version)s.")
    footer %= {"day": localize(gate.today), "version": library_versions()["tankrbi"]}
    title = labelled(f"{site.name}, {tank.tag}", name)
    if not is_signed(sign_off):
        footer = f"{_('DRAFT, not signed.')} {footer}"
    if tank.simulated:
        footer += " " + _("Its data are simulated.")
    report = Report(title, site.name, footer, site.units)
    days = _("out of service from %(first)s to %(last)s")
    if not is_signed(sign_off):
        days = _("out of service since %(first)s")
    days %= {"first": localize(gate.opening.opened_on), "last": localize(gate.today)}
    subtitle = (site.name, tank.product, _("built %d") % tank.built_on.year, days)
    heading = Truncator(f"{tank.tag}  {tank.name}".strip()).chars(45)
    report.title(str(name), heading, " · ".join(map(render, subtitle)))
    if not is_signed(sign_off):
        report.paragraph(Cell(_("Draft. The tank has not been returned to service."), tone="red"))
    return report


def internal_date(gate: Gate) -> DueDate | None:
    return next((row for row in gate.dates if row.kind == "internal"), None)


def next_date(report: Report, gate: Gate) -> None:
    row = internal_date(gate)
    if row is None:
        report.paragraph(Cell(_("This tank has not been assessed, and has no dates."), tone="red"))
        return
    approved = row.standing == DateStanding.APPROVED
    marks = [Cell(row.get_standing_display(), tone="green" if approved else "amber")]
    if not gate.fitness.fit:
        marks.append(Cell(_("Not fit for service"), tone="red"))
    if row.needs_data:
        marks.append(Cell(_("Needs data"), tone="amber"))
    note = ""
    if gate.assessment and (later := gate.assessment.dates[row.kind].due_on) > row.due_on:
        note = _("The latest assessment gives %s, which holds only once it is approved.") % later
    report.answer(
        _("Next internal inspection"),
        localize(row.due_on),
        marks,
        full_stop(render(row.reason, report.units)),
        note,
    )


def _moment(moment: Any) -> str:
    return moment_with_zone(moment)


def signatures(report: Report, sign_off: SignOff | None) -> None:
    unsigned = Cell(_("Not signed"), tone="red")
    inspector: list[Any] = [unsigned, ""]
    manager: list[Any] = [unsigned, ""]
    if sign_off:
        certificate = _("Certificate %(number)s, valid until %(day)s") % {
            "number": sign_off.certificate_number,
            "day": localize(sign_off.certificate_expires_on),
        }
        entered = _("Entered for the holder by %s") % person(sign_off.inspector_signed_by)
        inspector = [
            Cell(sign_off.inspector, certificate, strong=True),
            Cell(_moment(sign_off.inspector_signed_at), "" if sign_off.in_person else entered),
        ]
    if sign_off and is_signed(sign_off):
        alone = sign_off.manager_signed_by == sign_off.inspector_signed_by
        note = _("The same person gave both signatures") if alone else ""
        manager = [
            Cell(person(sign_off.manager_signed_by), note, strong=True),
            _moment(sign_off.manager_signed_at),
        ]
    report.heading(_("Signatures"), 3)
    report.table(
        [Column(_("As"), 2), Column(_("Name"), 4), Column(_("Signed"), 3.5)],
        [(_("Authorised inspector"), *inspector), (_("Manager, for the owner"), *manager)],
    )
