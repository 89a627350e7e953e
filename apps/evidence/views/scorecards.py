from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.details import describe
from apps.core.views import form_page, list_page, posted
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Role, Site
from apps.tanks.views.pages import find_tank, tank_context

from ..charts import index_chart
from ..filters import TankTagFilter
from ..forms import BAND_GROUPS, BandsForm, ScorecardForm
from ..models import SLOWING, SPEEDING, Scorecard
from ..services import scorecards
from ..services.proposals import propose_scores
from ..tables.records import ScoredTankTable


def site_scorecard(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    tanks, bands = scorecards.scored_tanks(site), scorecards.bands_of(site)
    tank_ids = set(tanks.values_list("pk", flat=True))
    trend = scorecards.site_trend(site, tank_ids)
    actions = [
        (label, reverse(route, args=[pk]))
        for label, route, least in (
            (_("Score many tanks"), "score-many", Role.ENGINEER),
            (_("Set the bands"), "score-bands", Role.MANAGER),
        )
        if has_role(request.user, site, least)
    ]
    context = {
        "site": site,
        "title": _("Ageing scorecard"),
        "actions": actions,
        "empty_text": _("Add a tank, then score it on its Evidence tab."),
        "tank_count": len(tank_ids),
        "latest": trend and trend[-1],
        "index": trend and scorecards.signed(trend[-1].index),
        "verdict": trend and bands.verdict(trend[-1].index),
        "trend": index_chart(((point.on, point.index) for point in trend), bands),
        "bands": describe(bands, BAND_GROUPS, site.units),
        "bands_are_defaults": not bands.pk,
    }
    rows = tanks.select_related("product")
    template = "evidence/site_scorecard.html"
    return list_page(request, rows, ScoredTankTable, TankTagFilter, context, template=template)


def bands_edit(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk, Role.MANAGER)
    bands = scorecards.bands_of(site)
    form = BandsForm(*posted(request), instance=bands, units=site.units)
    context = {
        "site": site,
        "title": _("Score bands"),
        "intro": _(
            "A proposed score steps up at each of these values. If your authority prescribes "
            "bands, enter them here. Scores that are already recorded stay as they are."
        ),
        "back_url": reverse("scorecard", args=[pk]),
    }
    return form_page(
        request, form, lambda: scorecards.save_bands(signed_in(request), bands), context
    )


def card_context(card: Scorecard) -> dict[str, Any]:
    """What `evidence/card.html` shows."""
    scores = list(card.scores.all())
    return {
        "card": card,
        "index": scorecards.signed(card.index),
        "verdict": scorecards.bands_of(card.tank.site).verdict(card.index),
        "sides": [
            (_("Speeds ageing"), card.speeding_mean, [s for s in scores if s.factor in SPEEDING]),
            (_("Slows ageing"), card.slowing_mean, [s for s in scores if s.factor in SLOWING]),
        ],
    }


def scorecard_detail(request: HttpRequest, pk: int) -> HttpResponse:
    card = find(request, Scorecard, pk)
    superseded = card != card.tank.scorecards.first()
    context = tank_context(card.tank, str(card), superseded=superseded, **card_context(card))
    return render(request, "evidence/scorecard.html", context)


def scorecard_add(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk, Role.ENGINEER)
    form = ScorecardForm(
        *posted(request),
        proposals=propose_scores(tank, scorecards.bands_of(tank.site), timezone.localdate()),
        earlier=scorecards.earlier_scores(tank),
        units=tank.site.units,
    )
    context = tank_context(
        tank,
        _("Score its ageing"),
        intro=_("A saved scorecard is never edited. Attach files to its scores once it is saved."),
        back_url=reverse("tank-evidence", args=[pk]),
        sides=[
            (_("Factors that speed ageing: 1 is slight, 4 is severe"), form.rows(SPEEDING)),
            (_("Factors that slow ageing: 1 is weak, 4 is strong"), form.rows(SLOWING)),
        ],
    )

    def save() -> str:
        day = form.cleaned_data["scored_on"]
        card = scorecards.record_scorecard(signed_in(request), tank, day, form.scores())
        return card.get_absolute_url()

    return form_page(request, form, save, context, template="evidence/scorecard_form.html")
