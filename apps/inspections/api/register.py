from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request

from apps.core.exports import CONTENT_TYPES
from apps.sites.api.reading import SiteView

from ..views.register import register_file


class RegisterWorkbookView(SiteView):
    @extend_schema(responses={(200, CONTENT_TYPES["xlsx"]): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: int) -> HttpResponse:
        """Every field of the site's tanks, and their history. `imports/` takes it back."""
        return register_file(request, pk)


class RegisterCsvView(SiteView):
    @extend_schema(
        parameters=[OpenApiParameter("sheet", enum=["tanks", "history"], default="tanks")],
        responses={(200, "text/csv"): OpenApiTypes.STR},
    )
    def get(self, request: Request, pk: int) -> HttpResponse:
        """One sheet of the register's workbook."""
        return register_file(request, pk, "csv")


urlpatterns = [
    path("sites/<int:pk>/tank-register.xlsx", RegisterWorkbookView.as_view(), name="register-xlsx"),
    path("sites/<int:pk>/tank-register.csv", RegisterCsvView.as_view(), name="register-csv"),
]
