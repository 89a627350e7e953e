from django.urls import path
from drf_spectacular.utils import extend_schema
from pydantic import ValidationError as OptionsError
from rest_framework import serializers
from rest_framework.decorators import api_view, parser_classes
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.jobs.api import JobSerializer, accepted
from apps.sites.access import signed_in
from apps.sites.models import Role, Site
from apps.tanks.views.pages import find_tank

from .forms import SURVEY_FIELDS
from .models import Inspection, InspectionKind
from .models.uploads import FileKind
from .readers.options import ReadOptions, options_fault
from .services.column_maps import options_of_map
from .services.surveys import queue_floor_survey


class SurveySerializer(serializers.ModelSerializer):
    file = serializers.FileField(allow_empty_file=True)
    column_map = serializers.CharField(
        required=False, max_length=100, help_text="The name of a column map of the tank's site"
    )
    options = serializers.JSONField(
        required=False,
        help_text='What the file leaves open, such as {"quantity": "loss", "unit": "mm"}',
    )

    class Meta:
        model = Inspection
        fields = ["file", "column_map", "options", *SURVEY_FIELDS]


def _read_options(site: Site, column_map: str | None, answers: object) -> ReadOptions:
    saved = options_of_map(site, FileKind.FLOOR, column_map).stated() if column_map else {}
    try:
        return ReadOptions.model_validate(saved | ReadOptions.model_validate(answers).stated())
    except OptionsError as error:
        raise serializers.ValidationError({"options": options_fault(error)}) from None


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
    given = survey.validated_data
    file = given.pop("file")
    options = _read_options(tank.site, given.pop("column_map", None), given.pop("options", {}))
    inspection = Inspection(tank=tank, kind=InspectionKind.INTERNAL, **given)
    return accepted(request, queue_floor_survey(signed_in(request), inspection, file, options))


urlpatterns = [path("tanks/<int:pk>/surveys/", upload_survey, name="tank-surveys")]
