"""Routes that compute and store nothing."""

from typing import Any

from django.urls import path
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from pydantic import ValidationError as SchemaError
from rest_framework import exceptions, serializers, views
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.content import Strict, read
from apps.inspections.models import Grade
from apps.sites.api.reading import SiteView
from apps.sites.api.serializers import GatedId
from apps.sites.models import Basis
from apps.tanks.models import Product
from apps.tanks.models.choices import Lining
from apps.tanks.views.pages import find_tank

from ..engine.assess import inputs as engine
from ..engine.base import InputError
from ..engine.registry import METHODS, first_fault, get_method
from ..services.approvals import current_state
from ..services.gather.tank import mirror
from .schema import MethodSchema


class CalcView(views.APIView):
    schema = MethodSchema()
    method_name = ""
    writes = False

    def post(self, request: Request) -> Response:
        body: Any = request.body
        try:
            result = get_method(self.method_name).run_json(body)
        except InputError as error:
            raise exceptions.ValidationError({error.field: error.message}) from error
        return Response(result.model_dump(mode="json"))


class ScenarioSerializer(Strict):
    product = GatedId(queryset=Product.objects.all(), required=False)
    fill_height_m = serializers.FloatField(min_value=0.1, max_value=50, required=False)
    release_barrier = serializers.BooleanField(required=False)
    detection_days = serializers.FloatField(min_value=0.01, max_value=3650, required=False)
    lining = serializers.ChoiceField(Lining.choices, required=False)
    lining_life_years = serializers.FloatField(min_value=1, max_value=50, required=False)
    floor_grade = serializers.ChoiceField(Grade.choices, required=False)
    shell_grade = serializers.ChoiceField(Grade.choices, required=False)
    basis = serializers.ChoiceField(Basis.choices, required=False)


class WhatIfView(SiteView):
    writes = False

    @extend_schema(request=ScenarioSerializer, responses=dict[str, Any])
    def post(self, request: Request, pk: int) -> Response:
        """The tank's dates and risk with these changes, as `calc/assess/` gives them."""
        # Imported late: they bring in scipy.
        from ..engine.assess.tank import assess_dates
        from ..engine.assess.what_if import Scenario, apply_scenario

        tank, given = find_tank(request, pk), read(ScenarioSerializer, request)
        _state, latest = current_state(tank)
        if "product" in given:
            given["product"] = mirror(engine.Product, given["product"])
        try:
            scenario = Scenario(on=timezone.localdate(), **given)
            result = assess_dates(apply_scenario(latest.inputs, scenario))
        except (InputError, SchemaError) as error:
            fault = error if isinstance(error, InputError) else first_fault(error)
            raise exceptions.ValidationError({fault.field: fault.message}) from error
        return Response(result.model_dump(mode="json"))


urlpatterns = [
    path("tanks/<int:pk>/what-if/", WhatIfView.as_view(), name="what-if"),
    *(
        path(f"calc/{name}/", CalcView.as_view(method_name=name), name=f"calc-{name}")
        for name in METHODS
    ),
]
