"""The operator's own dates beside ours."""

from typing import Any

from django.urls import path
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework import generics, serializers

from apps.analysis.models import DueDate
from apps.sites.access import find
from apps.sites.models import Site

from ..services.reconcile import compare, reconciled
from ..tables.reconcile import ReconcileFilter

DAYS = "Ours less the operator's: negative if ours is earlier"


class ReconciledSerializer(serializers.Serializer):
    id = serializers.IntegerField(help_text="Of the date in force")
    tank = serializers.IntegerField(source="tank_id")
    tag = serializers.CharField(source="tank.tag")
    kind = serializers.CharField()
    own_due_on = serializers.DateField(source="own_on", allow_null=True)
    cautious_due_on = serializers.DateField(source="compared.cautious_due_on")
    measured_due_on = serializers.DateField(source="compared.measured_due_on")
    due_on = serializers.DateField(help_text="The date in force")
    cautious_days = serializers.IntegerField(
        source="compared.cautious_days", allow_null=True, help_text=DAYS
    )
    measured_days = serializers.IntegerField(
        source="compared.measured_days", allow_null=True, help_text=DAYS
    )
    overdue = serializers.BooleanField()
    needs_data = serializers.BooleanField()
    open_facts = serializers.ListField(child=serializers.CharField())
    explanation = serializers.CharField(source="compared.explanation", allow_blank=True)

    def to_representation(self, row: Any) -> Any:
        row.compared = compare(row)
        return super().to_representation(row)


class ReconcileView(generics.ListAPIView):
    """Each date in force beside the operator's own, with the reasons for the difference."""

    queryset = DueDate.objects.none()
    serializer_class = ReconciledSerializer
    filter_backends = [DjangoFilterBackend]
    filterset_class = ReconcileFilter

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return self.queryset
        return reconciled(find(self.request, Site, self.kwargs["pk"]))


urlpatterns = [path("sites/<int:pk>/reconcile/", ReconcileView.as_view(), name="reconcile")]
