from typing import Any

from django.urls import path
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from apps.sites.api.reading import routes
from apps.sites.api.serializers import RowSerializer
from apps.sites.api.writing import Adds, OwnRecordView
from apps.sites.models import Role, Site
from apps.tanks.views.pages import find_tank

from ..models import Factor, FactorScore, ScoreBands, Scorecard
from ..services import scorecards
from ..services.proposals import propose_scores


class ScoreSerializer(RowSerializer):
    class Meta:
        model = FactorScore
        fields = ["id", "factor", "score", "proposed_score", "justification"]
        read_only_fields = ["proposed_score"]


class ScorecardSerializer(RowSerializer):
    scores = ScoreSerializer(many=True, max_length=len(Factor))  # type: ignore[call-arg]

    class Meta:
        model = Scorecard
        fields = [
            "id", "scores", "revision", "scored_on", "recorded_at", "speeding_mean", "slowing_mean",
            "index", "tank", "scored_by",
        ]  # fmt: skip

    def validate_scores(self, scores: list[dict[str, Any]]) -> list[dict[str, Any]]:
        if missing := set(Factor.values) - {each["factor"] for each in scores}:
            raise serializers.ValidationError(_("Score %s too.") % ", ".join(sorted(missing)))
        return scores


class ScorecardViewSet(Adds):
    """Ageing scorecards, each with all twelve factors. The index is not the official one."""

    queryset = Scorecard.objects.prefetch_related("scores")
    serializer_class = ScorecardSerializer

    def save(self, record: Scorecard, **extras: Any) -> Scorecard:
        scores = {row["factor"]: (row["score"], row["justification"]) for row in extras["scores"]}
        return scorecards.record_scorecard(self.actor, record.tank, record.scored_on, scores)


class ProposalSerializer(serializers.Serializer):
    factor = serializers.ChoiceField(Factor.choices)
    score = serializers.IntegerField()
    reason = serializers.CharField()


@extend_schema(responses=ProposalSerializer(many=True))
@api_view(["GET"])
def proposed_scores(request: Request, pk: int) -> Response:
    """The scores that the tank's records support."""
    tank = find_tank(request, pk)
    proposals = propose_scores(tank, scorecards.bands_of(tank.site), timezone.localdate())
    return Response([{"factor": factor, **vars(each)} for factor, each in proposals.items()])


class ScoreBandsSerializer(RowSerializer):
    class Meta:
        model = ScoreBands
        fields = [
            "revision", "age_2_years", "age_3_years", "age_4_years", "damage_2_percent",
            "damage_3_percent", "damage_4_percent", "rate_2_mm_per_year", "rate_3_mm_per_year",
            "rate_4_mm_per_year", "life_2_years", "life_3_years", "life_4_years",
            "index_watch_from", "index_good_from", "site",
        ]  # fmt: skip
        read_only_fields = ["site"]


class ScoreBandsView(OwnRecordView):
    """Where a proposed score steps up."""

    owner, serializer_class, writer = Site, ScoreBandsSerializer, Role.MANAGER
    load, store = scorecards.bands_of, scorecards.save_bands


urlpatterns = [
    path("sites/<int:pk>/score-bands/", ScoreBandsView.as_view(), name="score-bands"),
    path("tanks/<int:pk>/proposed-scores/", proposed_scores, name="proposed-scores"),
    *routes(scorecards=ScorecardViewSet),
]
