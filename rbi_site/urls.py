from django.urls import include, path
from drf_spectacular.views import SpectacularJSONAPIView

from apps.core.health import healthz
from apps.core.manual import manual_page

PAGE_APPS = ("sites", "jobs", "tanks", "inspections", "analysis", "planning", "domino", "evidence")

api_patterns = [
    *(path("", include(f"apps.{app}.api")) for app in PAGE_APPS),
    path("schema/", SpectacularJSONAPIView.as_view(), name="schema"),
]

urlpatterns = [
    *(path("", include(f"apps.{app}.urls")) for app in PAGE_APPS),
    path("api/v1/", include((api_patterns, "api"))),
    path("healthz", healthz, name="healthz"),
    path("manual/", manual_page, name="manual"),
    path("manual/<path:name>", manual_page, name="manual-page"),
]
