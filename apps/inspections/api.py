from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import api_view, parser_classes
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.jobs.api import JobSerializer, accepted
from apps.sites.access import signed_in
from apps.sites.models import Role
from apps.tanks.views.pages import find_tank

from .forms import SURVEY_FIELDS
from .models import Inspection, InspectionKind
from .services.surveys import queue_floor_survey


class SurveySerializer(serializers.ModelSerializer):
    file = serializers.FileField(allow_empty_file=True)

    class Meta:
        model = Inspection
        fields = ["file", *SURVEY_FIELDS]


@extend_schema(request=SurveySerializer, responses={202: JobSerializer})
@api_view(["POST"])
@parser_classes([MultiPartParser])
def upload_survey(request: Request, pk: int) -> Response:
    """Imports a floor survey and assesses the tank again.

    The job is done once the schedule is up to date. On a bad file it fails, and leaves nothing.
    """
    tank = find_tank(request, pk, Role.INSPECTOR)
    survey = SurveySerializer(data=request.data)
    survey.is_valid(raise_exception=True)
    file = survey.validated_data.pop("file")
    inspection = Inspection(tank=tank, kind=InspectionKind.INTERNAL, **survey.validated_data)
    return accepted(request, queue_floor_survey(signed_in(request), inspection, file))


urlpatterns = [path("tanks/<int:pk>/surveys/", upload_survey, name="tank-surveys")]
