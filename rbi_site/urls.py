from django.urls import URLPattern, URLResolver, include, path
from django.views.generic import TemplateView

from apps.core.api import errors
from apps.core.api.schema import SchemaView
from apps.core.health import healthz
from apps.core.manual import manual_page

PAGE_APPS = (
    *("sites", "jobs", "tanks", "inspections", "analysis", "planning", "domino", "evidence"),
    "company",
)

api_patterns: list[URLPattern | URLResolver] = [
    *(path("", include(f"apps.{app}.api")) for app in PAGE_APPS),
    path("schema/", SchemaView.as_view(), name="schema"),
]

urlpatterns = [
    *(path("", include(f"apps.{app}.urls")) for app in PAGE_APPS),
    path("api/v1/", include((api_patterns, "api"))),
    path("api/", TemplateView.as_view(template_name="core/api.html"), name="api-reference"),
    path("healthz", healthz, name="healthz"),
    path("manual/", manual_page, name="manual"),
    path("manual/<path:name>", manual_page, name="manual-page"),
]
handler404, handler500 = errors.not_found, errors.server_error
handler400 = errors.bad_request
