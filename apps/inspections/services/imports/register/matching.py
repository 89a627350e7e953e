"""Pairs the inspections that a register gives for a tank with those on record."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from ....models import Inspection
from ....readers.register.rows import PastInspection, RegisteredTank, same_day
from .corrections import Verdict, judge_last, judge_old


@dataclass
class Pair:
    given: PastInspection
    is_last: bool = False  # the tank's own row gives it
    # The records of that inspection. Those of a kind on one day count as one.
    same: list[Inspection] = field(default_factory=list)
    verdicts: list[Verdict] = field(default_factory=list)


def _merged(first: PastInspection, second: PastInspection) -> PastInspection:
    """Two rows of one inspection. Where they differ, the thinner reading counts."""
    least = dict(second.least_mm) | dict(first.least_mm)
    for part, mm in second.least_mm.items():
        other = least[part]
        if mm is not None and (other is None or mm < other):
            least[part] = mm
    values = dict(second.values) | dict(first.values)
    return replace(first, least_mm=least, values=values, remarks=first.remarks + second.remarks)


class Matcher:
    def __init__(
        self,
        recorded: list[Inspection],
        correctable: set[int],
        has_same_findings: Callable[[PastInspection, Inspection], bool],
    ) -> None:
        self._recorded = recorded
        self._correctable = correctable
        self._has_same_findings = has_same_findings
        self._taken: set[int] = set()

    def pairs(self, row: RegisteredTank) -> list[Pair]:
        pairs = self._listed(row)
        for pair in pairs:
            pair.same = pair.same or [
                one
                for one in self._recorded
                if one.kind == pair.given.kind
                and same_day(pair.given.inspected_on, one.inspected_on)
            ]
            self._taken.update(one.pk for one in pair.same)
        is_restated = any(one.from_history for pair in pairs for one in pair.same)
        for pair in pairs:
            if pair.is_last:
                self._judge_last(pair)
        for pair in pairs:
            if not pair.same and not pair.verdicts:
                self._judge_old(pair, is_restated)
        return pairs

    def _listed(self, row: RegisteredTank) -> list[Pair]:
        by_id = {one.pk: one for one in self._recorded}
        named: list[Pair] = []
        by_day: dict[tuple[str, object], Pair] = {}
        # A copied row holds its original's record number, which stays the original's.
        unmoved: dict[int | None, PastInspection] = {
            given.record: given
            for given in row.history
            if given.record in by_id and by_id[given.record].inspected_on == given.inspected_on
        }
        for given in row.history:
            is_copy = unmoved.get(given.record, given) is not given
            if not is_copy and (recorded := by_id.pop(given.record or 0, None)):
                named.append(Pair(given, same=[recorded]))
            elif twin := by_day.get((given.kind, given.inspected_on)):
                twin.given = _merged(twin.given, given)
            else:
                by_day[given.kind, given.inspected_on] = Pair(given)
        pairs = [*named, *by_day.values()]
        for last in row.last_inspections():
            for pair in pairs:
                days = pair.given.inspected_on, last.inspected_on
                if pair.given.kind == last.kind and (same_day(*days) or same_day(*days[::-1])):
                    exact = days[0] if same_day(*days[::-1]) else days[1]
                    pair.given = replace(_merged(pair.given, last), inspected_on=exact)
                    pair.is_last = True
                    break
            else:
                pairs.append(Pair(last, is_last=True))
        return pairs

    def _open(self, kind: str) -> list[Inspection]:
        """What a register gave, and this one has not yet accounted for. The latest is first."""
        return [
            one
            for one in self._recorded
            if one.kind == kind and one.pk in self._correctable and one.pk not in self._taken
        ]

    def _judge_last(self, pair: Pair) -> None:
        given, day = pair.given, pair.given.inspected_on
        earlier_lasts = [one for one in self._open(given.kind) if not one.from_history]
        rivals = [one for one in earlier_lasts if one.inspected_on > day]
        if not rivals and not pair.same:
            rivals = earlier_lasts[:1]
        for one in rivals:
            verdict = judge_last(one, day, self._has_same_findings(given, one))
            if verdict.replaces or given.kind != "routine":
                self._taken.add(one.pk)
                pair.verdicts.append(verdict)

    def _judge_old(self, pair: Pair, is_restated: bool) -> None:
        given, day = pair.given, pair.given.inspected_on
        nearest = sorted(self._open(given.kind), key=lambda one: abs(one.inspected_on - day))
        verdicts = [
            verdict
            for one in nearest[:5]
            if (verdict := judge_old(one, day, self._has_same_findings(given, one), is_restated))
        ]
        if verdicts:
            likeliest = max(verdicts, key=lambda verdict: verdict.replaces)
            if likeliest.replaces or likeliest.in_doubt:
                self._taken.add(likeliest.recorded.pk)
                pair.verdicts.append(likeliest)
