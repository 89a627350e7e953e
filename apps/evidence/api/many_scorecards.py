"""The proposed scores of a site's tanks, and a scorecard for many of them at once."""

from typing import Any

from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analysis.api.batches import (
    CURSOR,
    BatchOutcomeSerializer,
    BatchPagination,
    SeenTanksSerializer,
)
from apps.core.api.content import Strict, read
from apps.sites.access import find
from apps.sites.api.reading import SiteView
from apps.sites.models import Role, Site

from ..models import Factor
from ..services.many_scorecards import ScoreRow, score_many, score_rows, to_score
from .scorecards import ProposalSerializer


class ScoreRowSerializer(serializers.Serializer):
    tank = serializers.IntegerField()
    tag = serializers.CharField()
    seen = serializers.CharField(help_text="Send it back with the tank")
    set_apart = serializers.CharField(help_text="Why no batch takes it, or empty")
    proposals = ProposalSerializer(many=True)
    last_scorecard = serializers.IntegerField(allow_null=True)


class ScoreTableSerializer(serializers.Serializer):
    next = serializers.URLField(allow_null=True)
    previous = serializers.URLField(allow_null=True)
    results = ScoreRowSerializer(many=True)


class GivenScoreSerializer(Strict):
    factor = serializers.ChoiceField(Factor.choices)
    score = serializers.IntegerField(min_value=1, max_value=4)
    justification = serializers.CharField(max_length=1000)


class ScoreManySerializer(SeenTanksSerializer):
    scores = GivenScoreSerializer(  # type: ignore[call-arg]
        many=True,
        max_length=len(Factor),
        help_text="The site-wide `management` and `audits`, and any that a tank would lack",
    )
    keep_earlier = serializers.BooleanField(
        default=True, help_text="Where nothing is proposed, a tank's last score counts before these"
    )

    def validate_scores(self, scores: list[dict[str, Any]]) -> dict[str, tuple[int, str]]:
        given = {each["factor"]: (each["score"], each["justification"]) for each in scores}
        if len(given) < len(scores):
            raise serializers.ValidationError(_("A factor is scored twice."))
        return given


def _plain(row: ScoreRow) -> dict[str, Any]:
    return {
        "tank": row.tank.pk,
        "tag": row.tank.tag,
        "seen": row.seen,
        "set_apart": row.set_apart,
        "proposals": [{"factor": factor, **vars(each)} for factor, each in row.proposals.items()],
        "last_scorecard": row.last_card and row.last_card.pk,
    }


class ScoreManyView(SiteView):
    @extend_schema(responses=ScoreTableSerializer, parameters=[CURSOR])
    def get(self, request: Request, pk: int) -> Response:
        """The scores that the records of each tank support."""
        site, paging = find(request, Site, pk), BatchPagination()
        rows = score_rows(site, paging.paginate_queryset(to_score(site), request) or [])
        return paging.get_paginated_response([_plain(row) for row in rows])

    @extend_schema(request=ScoreManySerializer, responses=BatchOutcomeSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Accepts the proposals, and gives each tank its own scorecard of today."""
        site = find(request, Site, pk, Role.ENGINEER)
        given = read(ScoreManySerializer, request)
        outcome = score_many(
            self.actor, site, given["tanks"], given["scores"], keep_earlier=given["keep_earlier"]
        )
        return Response(BatchOutcomeSerializer(outcome).data)


urlpatterns = [path("sites/<int:pk>/score-many/", ScoreManyView.as_view(), name="score-many")]
