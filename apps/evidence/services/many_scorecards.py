"""Scores many tanks at once: the site-wide factors as given, and the rest as proposed."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.db.models import OuterRef, QuerySet, Subquery
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined
from apps.analysis.models import Assessment, DueDate
from apps.analysis.services.batches.decisions import LeftOut, Outcome, Seen, ticked_tanks
from apps.core.languages.phrases import shortened
from apps.core.messages import render
from apps.sites.access import require
from apps.sites.log.write import locked
from apps.sites.models import Role, Site, User
from apps.tanks.models import Status, Tank

from ..models import Factor, FactorScore, Scorecard
from .proposals import Proposal, proposals_from
from .scorecards import SHARED_FACTORS, bands_of, check_scores, store_scorecard

MOST_TAGS_NAMED = 8
MAX_JUSTIFICATION_LENGTH = 1000
Scores = Mapping[str, tuple[int, str]]


@dataclass(frozen=True)
class ScoreRow:
    tank: Tank
    proposals: dict[Factor, Proposal]
    # By factor, from its last scorecard.
    earlier: dict[str, FactorScore]

    @property
    def last_card(self) -> Scorecard | None:
        return next((score.scorecard for score in self.earlier.values()), None)

    @property
    def set_apart(self) -> str:
        state = self.tank.state
        is_current = state.assessment_id and not state.stale
        return "" if is_current else _("It is waiting to be assessed again.")

    @property
    def seen(self) -> str:
        """A digest of what the row shows. Scores that bring another are not recorded."""
        proposed = sorted((factor.value, each.score) for factor, each in self.proposals.items())
        shown = (self.tank.state.assessment_id, self.last_card and self.last_card.pk, proposed)
        return hashlib.sha256(repr(shown).encode()).hexdigest()[:16]

    def scores(self, given: Scores, units: str, *, keep_earlier: bool) -> Scores:
        """A proposal counts first. A factor that nothing scores is absent."""
        earlier = {
            factor: (row.score, row.justification)
            for factor, row in self.earlier.items()
            if factor not in SHARED_FACTORS
        }
        proposed = {
            factor.value: (
                each.score,
                shortened(render(each.reason, units), MAX_JUSTIFICATION_LENGTH),
            )
            for factor, each in self.proposals.items()
        }
        return (
            {**given, **earlier, **proposed} if keep_earlier else {**earlier, **given, **proposed}
        )


def to_score(site: Site) -> QuerySet[Tank]:
    return site.tanks.exclude(status=Status.RETIRED).select_related("state").order_by("tag_key")


def _proposals(site: Site, tanks: Sequence[Tank]) -> Iterator[tuple[int, dict[Factor, Proposal]]]:
    """The assessments are opened a few at a time, since a result can take megabytes."""
    today, bands = timezone.localdate(), bands_of(site)
    by_id = {tank.pk: tank for tank in tanks}
    overdue = DueDate.objects.in_force().overdue(today).exclude(kind="routine")
    first_late = {row.tank_id: row for row in overdue.filter(tank__in=by_id).reverse()}
    ids = [tank.state.assessment_id or 0 for tank in tanks]
    for stored in Assessment.objects.filter(pk__in=ids).iterator(10):
        late = first_late.get(stored.tank_id)
        yield stored.tank_id, proposals_from(by_id[stored.tank_id], stored, late, bands, today)


def score_rows(site: Site, tanks: Sequence[Tank]) -> list[ScoreRow]:
    """`tanks` come from `to_score`. It takes the same queries for any number."""
    cards = Scorecard.objects.filter(tank=OuterRef("pk")).values("pk")[:1]
    last = Tank.objects.filter(pk__in=[tank.pk for tank in tanks]).values(card=Subquery(cards))
    earlier: dict[int, dict[str, FactorScore]] = defaultdict(dict)
    for score in FactorScore.objects.filter(scorecard__in=last).select_related("scorecard"):
        earlier[score.scorecard.tank_id][score.factor] = score
    proposals = dict(_proposals(site, tanks))
    return [ScoreRow(tank, proposals.get(tank.pk, {}), earlier[tank.pk]) for tank in tanks]


def _refuse_gaps(by_tank: list[tuple[ScoreRow, Scores]]) -> None:
    faults = {}
    for factor in Factor.values:
        if tags := [row.tank.tag for row, scores in by_tank if factor not in scores]:
            named = ", ".join(tags[:MOST_TAGS_NAMED]) + ("…" if tags[MOST_TAGS_NAMED:] else "")
            text = _("Score this, or leave out the tanks that have no score for it: %(tags)s")
            faults[factor] = text % {"tags": named}
    if faults:
        raise ValidationError(faults)


def _is_unchanged(row: ScoreRow) -> bool:
    """Since the row was read. The caller holds the site's lock."""
    read = row.tank.state
    same = {"state__changes": read.changes, "state__assessment": read.assessment_id}
    is_same = Tank.objects.filter(pk=row.tank.pk, **same).exists()
    return is_same and row.tank.scorecards.first() == row.last_card


def score_many(
    actor: User, site: Site, seen: Seen, given: Scores, *, keep_earlier: bool = True
) -> Outcome:
    """Records today's scorecard for each tank. `given` holds at least the site-wide factors."""
    require(actor, site, Role.ENGINEER)
    check_scores(given, required=SHARED_FACTORS)
    tanks = ticked_tanks(site, seen)
    rows = score_rows(site, list(to_score(site).filter(pk__in=seen)))
    row_of = {row.tank.pk: row for row in rows}
    outcome, ready = Outcome(), []
    changed = _("It changed after the table was shown. Look again.")
    for tank in tanks:
        if (row := row_of.get(tank.pk)) is None:
            outcome.left_out.append(LeftOut(tank, _("It is retired.")))
        elif row.set_apart or row.seen != seen[tank.pk]:
            outcome.left_out.append(LeftOut(tank, row.set_apart or changed))
        else:
            ready.append((row, row.scores(given, site.units, keep_earlier=keep_earlier)))
    _refuse_gaps(ready)
    today = timezone.localdate()
    for row, scores in ready:
        try:
            with locked(site):
                if not _is_unchanged(row):
                    raise ValidationError(changed)
                outcome.done.append(store_scorecard(actor, row.tank, today, scores, row.proposals))
        except ValidationError as refusal:
            outcome.left_out.append(LeftOut(row.tank, joined(refusal.messages, " ")))
    return outcome
