from typing import Any

from apps.sites.api.reading import routes
from apps.sites.api.serializers import RowSerializer
from apps.sites.api.writing import Bulk, Edits, Removes

from ..models import OwnDate
from ..services import own_dates


class OwnDateSerializer(RowSerializer):
    class Meta:
        model = OwnDate
        fields = ["id", "revision", "kind", "due_on", "counted_from", "tank", "upload"]
        fixed = ["tank", "kind"]


class OwnDateViewSet(Bulk, Edits, Removes):
    """The due dates of the operator's own plan: one for each tank and kind of inspection."""

    queryset = OwnDate.objects.all()
    serializer_class = OwnDateSerializer
    filter_by = ["kind"]

    def save(self, record: OwnDate, **extras: Any) -> OwnDate:
        return own_dates.save_own_date(self.actor, record)

    def remove(self, record: OwnDate) -> None:
        own_dates.remove_own_date(self.actor, record)


urlpatterns = routes(own_dates=OwnDateViewSet)
