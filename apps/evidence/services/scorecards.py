"""Records ageing scorecards, and works out the index of a tank and of a site."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from itertools import groupby
from statistics import fmean

from django.core.exceptions import ValidationError
from django.db.models import OuterRef, QuerySet, Subquery
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.languages.formats import local_marks, localize
from apps.sites.access import require
from apps.sites.log.write import locked, log_changes, save_record, snapshot
from apps.sites.models import Role, Site, User
from apps.tanks.models import Status, Tank

from ..models import SLOWING, SPEEDING, Factor, FactorScore, ScoreBands, Scorecard
from .proposals import Proposal, propose_scores

# These describe the organisation, so they are scored once for the site.
SHARED_FACTORS = (Factor.MANAGEMENT, Factor.AUDITS)


@dataclass(frozen=True)
class SiteIndex:
    on: date
    index: float
    tanks: int


def bands_of(site: Site) -> ScoreBands:
    return ScoreBands.objects.filter(site=site).first() or ScoreBands(site=site)


def save_bands(actor: User, bands: ScoreBands) -> ScoreBands:
    require(actor, bands.site, Role.MANAGER)
    return save_record(actor, bands)


def check_scores(scores: Mapping[str, tuple[int, str]], required: Iterable[Factor]) -> None:
    if unknown := set(scores) - set(Factor.values):
        raise ValidationError(_("There is no factor %s.") % ", ".join(sorted(unknown)))
    faults = {}
    for factor in dict.fromkeys([*required, *map(Factor, scores)]):
        score, justification = scores.get(factor, (0, ""))
        if score not in (1, 2, 3, 4):
            faults[factor.value] = _("Score it from 1 to 4.")
        elif not justification.strip():
            faults[factor.value] = _("Say what supports the score.")
    if faults:
        raise ValidationError(faults)


def record_scorecard(
    actor: User, tank: Tank, scored_on: date, scores: Mapping[str, tuple[int, str]]
) -> Scorecard:
    """`scores` holds a score and its justification for each of the twelve factors."""
    require(actor, tank.site, Role.ENGINEER)
    check_scores(scores, required=Factor)
    today = timezone.localdate()
    # No day of grace, as other dates have: tomorrow's card would outrank any made today.
    if scored_on > today:
        text = _("A scorecard cannot be dated after today, %(day)s.")
        raise ValidationError({"scored_on": text % {"day": localize(today)}})
    # Today's records say nothing of what they would have supported on an earlier day.
    proposals = propose_scores(tank, bands_of(tank.site), today) if scored_on == today else {}
    return store_scorecard(actor, tank, scored_on, scores, proposals)


def store_scorecard(
    actor: User,
    tank: Tank,
    scored_on: date,
    scores: Mapping[str, tuple[int, str]],
    proposals: Mapping[Factor, Proposal],
) -> Scorecard:
    """The caller has checked the role and the scores."""
    speeding, slowing = (fmean(scores[f][0] for f in side) for side in (SPEEDING, SLOWING))
    card = Scorecard(tank=tank, scored_on=scored_on, scored_by=actor)
    card.speeding_mean, card.slowing_mean, card.index = speeding, slowing, slowing - speeding
    with locked(tank.site):
        save_record(actor, card)
        rows = []
        for factor in Factor:
            score, justification = scores[factor]
            row = FactorScore(scorecard=card, factor=factor.value, score=score, revision=1)
            row.justification = justification.strip()
            row.proposed_score = proposals[factor].score if factor in proposals else None
            row.clean_fields(exclude=["scorecard"])
            rows.append(row)
        # In one write, since a batch stores a thousand of them and no assessment reads one.
        FactorScore.objects.bulk_create(rows)
        log_changes(actor, [(row, None, snapshot(row)) for row in rows])
    return card


def site_wide_scores(site: Site) -> dict[str, FactorScore]:
    """The factors that describe the organisation, as the site's latest scorecard has them."""
    latest = Scorecard.objects.filter(tank__site=site, tank__removed_at=None).first()
    shared = latest.scores.filter(factor__in=SHARED_FACTORS) if latest else []
    return {row.factor: row for row in shared}


def earlier_scores(tank: Tank) -> dict[str, FactorScore]:
    """What a new scorecard starts from, where the records propose nothing."""
    own = tank.scorecards.first()
    kept = {row.factor: row for row in own.scores.all()} if own else {}
    return kept | site_wide_scores(tank.site)


def scored_tanks(site: Site) -> QuerySet[Tank]:
    """The tanks not retired, each with its last scorecard's figures and the index before."""
    cards = Scorecard.objects.filter(tank=OuterRef("pk"))
    last = {
        name: Subquery(cards.values(name)[:1])
        for name in ("scored_on", "speeding_mean", "slowing_mean", "index")
    }
    earlier = cards.filter(scored_on__lt=OuterRef("scored_on")).values("index")[:1]
    tanks = site.tanks.exclude(status=Status.RETIRED)
    return tanks.annotate(**last).annotate(earlier_index=Subquery(earlier))


def site_trend(site: Site, tank_ids: set[int], until: datetime | None = None) -> list[SiteIndex]:
    """After each day of scoring: the mean of the last index of each of these tanks."""
    cards = Scorecard.objects.filter(tank__site=site, recorded_at__lte=until or timezone.now())
    rows = cards.order_by("scored_on", "id").values_list("scored_on", "tank", "index")
    return index_trend(rows, tank_ids)


def index_trend(rows: Iterable[tuple[date, int, float]], tank_ids: set[int]) -> list[SiteIndex]:
    """`rows` give each scorecard's day, tank and index, oldest first."""
    latest: dict[int, float] = {}
    trend = []
    for day, scored in groupby((row for row in rows if row[1] in tank_ids), lambda row: row[0]):
        latest |= {tank_id: index for _day, tank_id, index in scored}
        trend.append(SiteIndex(day, fmean(latest.values()), len(latest)))
    return trend


def signed(index: float) -> str:
    """An index to two decimals, with its sign."""
    shown = round(index, 2)
    return local_marks(f"{shown:+.2f}".replace("-", "−") if shown else "0.00")
