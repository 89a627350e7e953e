import re
from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.base import ContentFile
from django.core.management import call_command
from django.urls import reverse
from django.utils import timezone

from apps.evidence.models import Factor, FactorScore, ScoreBands, Scorecard
from apps.evidence.services.proposals import propose_scores
from apps.evidence.services.scorecards import (
    bands_of,
    earlier_scores,
    record_scorecard,
    save_bands,
    scored_tanks,
    site_trend,
)
from apps.inspections.models import ThicknessReading
from apps.inspections.services.inspections import add_readings
from apps.sites.attachments import attach
from apps.tanks.models import Component, Tank
from apps.tanks.services import save_component
from tests.api.client import Rest
from tests.approving import edit, inspect, on_day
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


def test_damage_reads_every_file_and_component_of_the_last_survey(engineer, tank):
    def damage():
        return proposed(tank)[Factor.DAMAGE]

    # By hand, as above: 3 mm is 55 % of the critical depth, and 1 mm is 18 %.
    inspect(engineer, tank, date(2010, 1, 1), least_mm=5.0)
    assert damage().score == 3
    add_survey(engineer, tank, date(2020, 1, 1), [1.0] * 30 + [3.0] * 5)
    add_survey(engineer, tank, date(2020, 1, 3), {f"P{n}": 1.0 for n in range(36, 41)})
    assert damage().score == 3
    assert "2020-01-01 to 2020-01-03: the deepest pit is at most 3.00 mm" in damage().reason
    assert "of 40 plates" in damage().reason
    # A later look at three plates says nothing of the others.
    add_survey(engineer, tank, date(2021, 1, 1), [1.0] * 3)
    assert damage().score == 3
    last = add_survey(engineer, tank, date(2023, 1, 1), [1.0] * 40)
    assert damage().score == 1
    # By hand: 1.6 mm of the 5 - 3 mm that the roof may lose is 80 %.
    roof = Component(tank=tank, kind="roof", nominal_mm=5, minimum_mm=3)
    roof.in_service_on = tank.built_on
    save_component(engineer, roof)
    add_readings(engineer, last, [ThicknessReading(component=roof, thickness_mm=3.4)])
    run_jobs()
    assert (damage().score, "80 %" in damage().reason) == (4, True)


def test_no_scorecard_is_dated_tomorrow(pages, engineer, tank, settings):
    # At noon in Greenwich it is 2 June on Kiritimati, and still 1 June in Rome.
    sent = {"tank": tank.pk, "scored_on": "2026-06-02"}
    typed = dict(sent)
    for factor in Factor.values:
        typed |= {factor: 2, f"{factor}_why": "Seen"}
    sent["scores"] = [{"factor": each, "score": 2, "justification": "Seen"} for each in Factor]
    with on_day(date(2026, 6, 1)):
        settings.TIME_ZONE = "Europe/Rome"
        assert Rest(engineer).refusal(400, "post", "scorecards/", sent)["field"] == "scored_on"
        page = pages(engineer).post(reverse("scorecard-add", args=[tank.pk]), typed)
        assert "cannot be dated after today" in page.text
        assert not Scorecard.objects.exists()
        settings.TIME_ZONE = "Pacific/Kiritimati"
        Rest(engineer).add("scorecards/", **sent)


def test_many_tanks_are_scored_at_once(pages, engineer, site, tank):
    bare, edited = (add_tank(engineer, site, tag) for tag in ("T-2", "T-3"))
    inspect(engineer, tank, date(2020, 1, 1), least_mm=5.0)
    record_scorecard(engineer, tank, DAY, scores(failures=4, audits=1))
    client, url = pages(engineer), reverse("score-many", args=[site.pk])
    sent = {"tank": re.findall(r'form="selection" value="(.+?)"', client.get(url).text)}
    for factor in ("management", "audits", "stops", "failures", "incidents", "process_control"):
        sent |= {factor: 3, f"{factor}_why": "For the site"}
    refused = client.post(url, sent).text
    assert refused.count("have no score for it: T-2, T-3") == 3
    assert (refused.count(" checked>"), Scorecard.objects.count()) == (3, 1)
    for factor in ("damage", "mechanisms", "results"):
        sent |= {factor: 1, f"{factor}_why": "Never inspected"}
    edit(engineer, edited, built_on=date(1960, 1, 1))
    page = client.post(url, sent, follow=True).text
    assert "2 tanks were scored." in page
    assert "Left out: T-3. It changed" in page

    def last(one):
        return {row.factor: row for row in one.scorecards.first().scores.all()}

    assert [last(tank)[name].score for name in ("audits", "failures", "damage")] == [3, 4, 3]
    assert [last(bare)[name].score for name in ("audits", "failures", "damage")] == [3, 3, 1]
    assert (last(tank)["damage"].proposed_score, last(bare)["damage"].proposed_score) == (3, None)
    client.post(url, sent)
    assert Scorecard.objects.count() == 3

    rest, path = Rest(engineer), f"sites/{site.pk}/score-many/"
    tanks = [{"tank": row["tank"], "seen": row["seen"]} for row in rest.rows(path)[:1]]
    given = [{"factor": name, "score": 2, "justification": "New"} for name in Factor.values]
    assert rest.refusal(400, "post", path, {"tanks": tanks, "scores": []})["field"] == "management"
    [done] = rest.act(path, tanks=tanks, scores=given, keep_earlier=False)["done"]
    assert done == {"tank": tank.pk, "id": tank.scorecards.first().pk}
    assert [last(tank)[name].score for name in ("audits", "failures", "damage")] == [2, 2, 3]
    assert earlier_scores(bare)["audits"].justification == "New"
    call_command("check_log", site=site.pk)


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
