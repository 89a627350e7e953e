from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, views
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from apps.jobs.api import JobSerializer, accepted
from apps.sites.access import signed_in
from apps.tanks.views.pages import find_tank

from .engine.base import InputError
from .engine.registry import METHODS, get_method
from .schema import MethodSchema
from .services.queue import request_assessment


@extend_schema(request=None, responses={202: JobSerializer})
@api_view(["POST"])
def assess(request: Request, pk: int) -> Response:
    """Assesses the tank again. Any change of its records does so by itself."""
    return accepted(request, request_assessment(signed_in(request), find_tank(request, pk)))


class CalcView(views.APIView):
    schema = MethodSchema()
    method_name = ""

    def post(self, request: Request) -> Response:
        body: Any = request.body
        try:
            result = get_method(self.method_name).run_json(body)
        except InputError as error:
            raise exceptions.ValidationError({error.field: error.message}) from error
        return Response(result.model_dump(mode="json"))


urlpatterns = [
    path("tanks/<int:pk>/assess/", assess, name="tank-assess"),
    *(
        path(f"calc/{name}/", CalcView.as_view(method_name=name), name=f"calc-{name}")
        for name in METHODS
    ),
]
