"""What a round asks of each tank: the standard items, and the site's own."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Self

from django.utils import translation
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined
from apps.core.languages.formats import number
from apps.sites.models import Site
from apps.tanks.models import Status, Tank

from ...checklist_items import ITEMS, items_for
from ...models import ChecklistItem, InspectionKind, SiteChecklist
from ...models.findings import Severity
from ...models.site_checklists import ChecklistKind

# A defect in these threatens containment, which is what "high" means.
CONTAINMENT_ITEMS = frozenset(
    (
        "leaks",
        "leak_detection",
        "shell_outside",
        "nozzles",
        "floating_deck",
        "roof_drain",
        "coil_outlet",
        "level",
    )
)


def plain_number(value: float) -> str:
    return number(value, ".12g")


@dataclass(frozen=True)
class Question:
    """A standard item's words are English here, since they are stored."""

    key: str
    place: str
    expected: str
    severity: str
    unit: str = ""
    low: float | None = None
    high: float | None = None

    @classmethod
    def of(cls, item: ChecklistItem) -> Self:
        words = (item.key, item.place, item.expected, str(item.severity))
        return cls(*words, item.unit, item.low, item.high)

    @property
    def label(self) -> str:
        return _(self.place) if self.key in ITEMS else self.place

    @property
    def limits(self) -> str:
        names = {"unit": self.unit, "low": plain_number(self.low or 0)}
        names["high"] = plain_number(self.high or 0)
        if self.low is None:
            return "" if self.high is None else _("at most %(high)s %(unit)s") % names
        if self.high is None:
            return _("at least %(low)s %(unit)s") % names
        return _("%(low)s to %(high)s %(unit)s") % names

    @property
    def criterion(self) -> str:
        expected = _(self.expected) if self.key in ITEMS else self.expected
        return joined(filter(None, (expected, self.limits)), "; ")

    def admits(self, value: float) -> bool:
        """A value on a limit is within it."""
        return (self.low is None or value >= self.low) and (self.high is None or value <= self.high)


def as_stored(questions: Iterable[Question]) -> list[dict[str, Any]]:
    return [asdict(question) for question in questions]


def fingerprint(questions: Iterable[Question]) -> str:
    return hashlib.sha256(json.dumps(as_stored(questions)).encode()).hexdigest()


def _standard_questions(units: str) -> dict[str, Question]:
    with translation.override(None):
        return {
            key: Question(
                key,
                str(item.worded_for(units).place),
                str(item.expected),
                str(Severity.HIGH if key in CONTAINMENT_ITEMS else Severity.MEDIUM),
            )
            for key, item in ITEMS.items()
        }


class Questionnaire:
    """Of a recurring check, or without one of the routine round."""

    def __init__(self, site: Site, check: SiteChecklist | None = None) -> None:
        self.site, self.check = site, check
        lists = site.checklists.filter(in_use=True).prefetch_related("items")
        lists = lists.filter(pk=check.pk) if check else lists.filter(kind=ChecklistKind.ROUND)
        self._own = [(each, [Question.of(item) for item in each.items.all()]) for each in lists]
        self._standard = {} if check else _standard_questions(site.units)

    def is_standard_for(self, tank: Tank) -> bool:
        return not any(checklist.covers(tank) for checklist, _questions in self._own)

    def asked_of(self, tank: Tank) -> list[Question]:
        own: list[Question] = []
        left_out: set[str] = set()
        for checklist, questions in self._own:
            if checklist.covers(tank):
                own += questions
                left_out.update(checklist.left_out)
        items = [] if self.check else items_for(tank, InspectionKind.ROUTINE)
        return [*(self._standard[item.key] for item in items if item.key not in left_out), *own]

    def asked_of_any(self, tanks: Sequence[Tank]) -> list[Question]:
        asked = {question for tank in tanks for question in self.asked_of(tank)}
        own = (question for _checklist, questions in self._own for question in questions)
        return [question for question in (*self._standard.values(), *own) if question in asked]

    def tanks(self) -> list[Tank]:
        standing = self.site.tanks.exclude(status=Status.RETIRED).select_related("product")
        return [tank for tank in standing if self.asked_of(tank)]
