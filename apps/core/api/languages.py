"""How the API lets a client choose the language of a report. Its JSON is always English."""

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers

from ..languages.reader import ENGLISH, LANGUAGES

LANGUAGE = OpenApiParameter("language", str, enum=list(LANGUAGES), default=ENGLISH)
gives_pdf = extend_schema(
    parameters=[LANGUAGE], responses={(200, "application/pdf"): OpenApiTypes.BINARY}
)


def language_field() -> serializers.ChoiceField:
    return serializers.ChoiceField(list(LANGUAGES), default=ENGLISH, help_text="Of the PDFs")
