"""The adopted programme of outages, in the site's report."""

from django.utils.translation import gettext as _

from apps.core.languages.formats import localize
from apps.core.numbers import rounded
from apps.planning.models.programme import OtherWork, Slot

from ...pack.snapshot import Snapshot
from ..document import Cell, Column, Report
from .rows import Volume


def _planned(slot: Slot) -> Cell:
    day = slot.planned_on or _("No place")
    return Cell(day, _("misses its date"), "red") if slot.missed else Cell(day)


def add_programme(report: Report, snapshot: Snapshot, volume: Volume) -> None:
    programme = snapshot.programme
    if programme is None:
        report.paragraph(_("No programme had been adopted."))
        return
    text = _("%(name)s, from %(start)s to %(end)s, was adopted by %(who)s on %(day)s.") % {
        "name": programme,
        "start": localize(programme.starts_on),
        "end": localize(programme.ends_on),
        "who": snapshot.people.who(programme, "adopted"),
        "day": localize(snapshot.local_day(programme.adopted_at)),
    }
    missed = _("Due dates that it misses: %d.") % programme.missed_dates
    report.paragraph(f"{text} {missed} {programme.adoption_note}", leads=True)
    columns = [
        Column(_("Tank")),
        Column(_("Planned"), 1.2),
        Column(_("Due"), 1.2),
        Column(_("Days"), 0.7, right=True),
        Column(_("Cost (%s)") % snapshot.policy.currency, 1.3, right=True),
        Column(_("Note"), 4.5),
    ]
    slots = Slot.objects.filter(programme=programme, tank__in=list(volume.tags))
    report.table(
        columns,
        [
            (
                Cell(volume.tags[slot.tank_id], strong=True),
                _planned(slot),
                Cell(slot.due_on, _("projected") if slot.recurring else ""),
                slot.outage_days,
                Cell(rounded(slot.cost), _("assumed") if slot.assumed else ""),
                slot.explanation,
            )
            for slot in slots
        ],
    )
    if others := OtherWork.objects.filter(programme=programme, tank__in=list(volume.tags)):
        text = _(
            "It also budgets %(cost)s %(currency)s for external inspections and for jobs "
            "outside an outage, of which %(assumed)s rests on placeholders."
        )
        sums = {
            "cost": rounded(sum(each.cost for each in others)),
            "assumed": rounded(sum(each.cost for each in others if each.assumed)),
            "currency": programme.report["currency"],
        }
        report.paragraph(text % sums)
