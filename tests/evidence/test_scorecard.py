from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.base import ContentFile
from django.urls import reverse
from django.utils import timezone

from apps.evidence.models import Factor, FactorScore, ScoreBands, Scorecard
from apps.evidence.services.proposals import propose_scores
from apps.evidence.services.scorecards import (
    bands_of,
    record_scorecard,
    save_bands,
    scored_tanks,
    site_trend,
)
from apps.sites.attachments import attach
from apps.tanks.models import Tank
from tests.builders import add_survey, add_tank, run_jobs
from tests.packing import scores

DAY = date(2024, 1, 1)


def proposed(tank, bands=None):
    tank = Tank.objects.get(pk=tank.pk)
    return propose_scores(tank, bands or bands_of(tank.site), DAY)


def test_the_index_is_slowing_less_speeding(engineer, tank):
    card = record_scorecard(engineer, tank, DAY, scores(age=4, damage=3, audits=1, checks=4))
    # By hand: speeding (4 + 3 + 4 * 2) / 6, slowing (1 + 4 + 4 * 2) / 6.
    assert (card.speeding_mean, card.slowing_mean) == pytest.approx((15 / 6, 13 / 6))
    assert card.index == pytest.approx(-1 / 3)
    assert bands_of(tank.site).verdict(card.index)[0] == "Act"


def test_the_site_trend_averages_each_tanks_last_card(engineer, site, tank):
    other = add_tank(engineer, site, "T-2")
    record_scorecard(engineer, tank, date(2023, 1, 1), scores(audits=4, checks=3))  # +0.5
    record_scorecard(engineer, other, DAY, scores(age=4, stops=4, damage=4))  # -1
    record_scorecard(engineer, tank, date(2022, 1, 1), scores())  # 0, entered late
    trend = site_trend(site, {tank.pk, other.pk})
    assert [point.index for point in trend] == pytest.approx([0, 0.5, -0.25])
    assert [point.tanks for point in trend] == [1, 1, 2]
    row = scored_tanks(site).get(pk=tank.pk)
    assert (row.index, row.earlier_index) == pytest.approx((0.5, 0))


@pytest.mark.parametrize("bad", [(5, "Why"), (0, "Why"), (2, " "), (2, "x" * 1001)])
def test_a_bad_score_saves_nothing(engineer, tank, bad):
    with pytest.raises(ValidationError):
        record_scorecard(engineer, tank, DAY, {**scores(), "protection": bad})
    assert not Scorecard.objects.exists()
    assert not FactorScore.objects.exists()


def test_roles(inspector, engineer, site, tank):
    with pytest.raises(PermissionDenied):
        record_scorecard(inspector, tank, DAY, scores())
    with pytest.raises(PermissionDenied):
        save_bands(engineer, bands_of(site))


def test_bands_must_rise(manager, site):
    with pytest.raises(ValidationError, match="age_3_years"):
        save_bands(manager, ScoreBands(site=site, age_3_years=10))


def test_an_uninspected_floor_gets_no_good_scores(tank):
    run_jobs()
    proposals = proposed(tank)
    assert not {Factor.DAMAGE, Factor.MECHANISMS, Factor.RESULTS} & set(proposals)
    assert (proposals[Factor.AGE].score, proposals[Factor.CHECKS].score) == (2, 1)


@pytest.mark.parametrize(
    ("losses_mm", "score"),
    [
        # The critical depth is 8 - 2.54 = 5.46 mm; the bands are at 25, 50 and 75 % of it.
        ([1.0] * 36 + [3.0] * 4, 1),
        ([1.0] * 35 + [3.0] * 5, 3),
        ([1.0] * 39 + [5.6], 4),
    ],
)
def test_damage_follows_the_distribution_of_pits(engineer, tank, losses_mm, score):
    add_survey(engineer, tank, date(2020, 1, 1), losses_mm)
    assert proposed(tank)[Factor.DAMAGE].score == score
    strict = ScoreBands(damage_2_percent=1, damage_3_percent=2, damage_4_percent=3)
    assert proposed(tank, strict)[Factor.DAMAGE].score == 4


def test_scoring_through_the_pages(pages, engineer, auditor, site, tank, surveyed):
    client, url = pages(engineer), reverse("scorecard-add", args=[tank.pk])
    assert "the records propose" in client.get(url).text
    data = {"scored_on": timezone.localdate()}
    for factor in Factor.values:
        data |= {factor: 4, f"{factor}_why": "<b>Seen</b>"}
    assert client.post(url, {**data, "stops": ""}).status_code == 200
    page_url = client.post(url, data).url
    row = FactorScore.objects.get(factor="protection")
    attach(engineer, row, ContentFile(b"photo", "lining.jpg"))

    page = pages(auditor).get(page_url).text
    assert "records propose 1" in page
    assert "lining.jpg" in page
    assert "<b>Seen" not in page
    assert "not the official index" in client.get(reverse("scorecard", args=[site.pk])).text
    export = client.get(reverse("scorecard", args=[site.pk]), {"export": "csv"}).text
    assert "4.0,4.0,0.0,,Watch" in export
