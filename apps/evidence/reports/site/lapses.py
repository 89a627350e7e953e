"""Inspections that were made under a certificate that was not valid, by the records of a day."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from apps.inspections.models import Inspection, InspectionKind
from apps.inspections.models.certificates import Certificate, CrewMember

from ...pack.snapshot import TankRecords


def _qualification(certificate: Certificate) -> tuple[str, str, str]:
    return certificate.holder.lower(), certificate.kind, certificate.scope.lower()


class Lapses:
    """The rule of `inspections_under_lapsed_certificate`, on records from the change log."""

    def __init__(self, certificates: Sequence[Certificate]) -> None:
        self._by_id = {one.pk: one for one in certificates}
        self._renewals = defaultdict(list)
        self._of_inspector = defaultdict(list)
        for one in certificates:
            self._renewals[_qualification(one)].append(one)
            if one.kind == Certificate.Kind.INSPECTOR:
                self._of_inspector[one.holder.lower()].append(one)

    def of(self, records: TankRecords) -> Iterator[Inspection]:
        crews = defaultdict(list)
        for member in records.of(CrewMember):
            crews[member.inspection_id].append(self._by_id[member.certificate_id])
        for inspection in records.inspections:
            day, used = inspection.inspected_on, crews[inspection.pk]
            if inspection.kind != InspectionKind.ROUTINE:
                own = self._of_inspector[inspection.inspector.lower()]
                used += [one for one in own if one.expires_on < day]
            lapsed = (
                not any(one.valid_on(day) for one in self._renewals[_qualification(certificate)])
                for certificate in used
            )
            if not inspection.withdrawn and any(lapsed):
                yield inspection
