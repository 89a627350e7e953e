"""What the orders of inspections and of repairs share."""

from typing import Any

from django.utils.translation import gettext as _
from django_filters import FilterSet
from drf_spectacular.extensions import OpenApiSerializerFieldExtension
from rest_framework import serializers

from apps.core.filters import PaddedNumberFilter

from ..models import WorkOrder
from ..readers.statuses import status_of
from ..services.work_orders import WRITTEN_BACK

STATUS_HELP = "One of ours, or one of SAP PM or Maximo such as `REL PCNF`: see `order-statuses/`"


class StatusField(serializers.ChoiceField):
    def __init__(self, **options: Any) -> None:
        super().__init__(WorkOrder.Status.choices, required=False, **options)

    def to_internal_value(self, data: Any) -> str:
        if isinstance(data, str) and (status := status_of(data)):
            return status
        text = _("That status is not known. Send one of: %(ours)s; or a code of SAP PM or Maximo.")
        raise serializers.ValidationError(text % {"ours": ", ".join(WorkOrder.Status.values)})


class StatusSchema(OpenApiSerializerFieldExtension):
    target_class = StatusField

    def map_serializer_field(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        if direction == "request":
            return {"type": "string", "description": STATUS_HELP}
        return {"type": "string", "enum": WorkOrder.Status.values}


class OrderFilter(FilterSet):
    number = PaddedNumberFilter()


class ReportedOrders:
    """An edit passes on only what it names, lest a new number take over the old order's status."""

    def edit(self, row: Any, data: Any) -> Any:
        self._sent = data
        return super().edit(row, data)  # type: ignore[misc]

    def sent_values(self, record: Any) -> dict[str, Any]:
        return {name: getattr(record, name) for name in WRITTEN_BACK if name in self._sent}
