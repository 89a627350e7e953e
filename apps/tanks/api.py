from rest_framework import serializers

from apps.core.forms import names_in
from apps.sites.api import GatedViewSet, routes

from .filters import TankFilter
from .forms import TANK_GROUPS
from .models import Tank


class TankSerializer(serializers.ModelSerializer):
    class Meta:
        model = Tank
        fields = ["id", "site", *names_in(TANK_GROUPS), "revision"]


class TankViewSet(GatedViewSet):
    """The register of tanks."""

    queryset = Tank.objects.all()
    serializer_class = TankSerializer
    filterset_class = TankFilter


urlpatterns = routes(tanks=TankViewSet)
