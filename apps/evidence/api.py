from django.http.response import HttpResponseBase
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core.api import AnyAccept
from apps.jobs.api import JobSerializer, accepted
from apps.sites.access import find, signed_in
from apps.sites.files import file_response
from apps.sites.models import Site

from .models import EvidencePack
from .services.packs import request_pack


class PackRequestSerializer(serializers.Serializer):
    as_of = serializers.DateField(required=False, allow_null=True, help_text="Default: today")


@extend_schema(request=PackRequestSerializer, responses={202: JobSerializer})
@api_view(["POST"])
def make_pack(request: Request, pk: int) -> Response:
    """Makes an evidence pack of the site. The finished job's `result_url` gives the ZIP."""
    site = find(request, Site, pk)
    asked = PackRequestSerializer(data=request.data or request.query_params)
    asked.is_valid(raise_exception=True)
    job = request_pack(signed_in(request), site, asked.validated_data.get("as_of"))
    return accepted(request, job)


class PackFileView(APIView):
    """An evidence pack as a ZIP, which `tankrbi verify` checks."""

    content_negotiation_class = AnyAccept

    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: int) -> HttpResponseBase:
        return file_response(find(request, EvidencePack, pk).file, "application/zip")


urlpatterns = [
    path("sites/<int:pk>/evidence-packs/", make_pack, name="evidence-pack-add"),
    path("evidence-packs/<int:pk>/file/", PackFileView.as_view(), name="evidence-pack-file"),
]
