from django.urls import include, path
from drf_spectacular.views import SpectacularJSONAPIView

from apps.core.health import healthz
from apps.core.manual import manual_page

PAGE_APPS = ("sites", "jobs", "tanks", "inspections", "analysis", "planning", "domino", "evidence")


# SCAFFOLD: fold into each app's urls.py and api.py.
def _extra(pattern: str) -> list:
    from pathlib import Path

    files = sorted((Path(__file__).parent.parent / "apps").glob(pattern))
    return [path("", include(f"apps.{file.parent.name}.{file.stem}")) for file in files]


api_patterns = [
    *(path("", include(f"apps.{app}.api")) for app in PAGE_APPS),
    *_extra("*/api_*.py"),
    path("schema/", SpectacularJSONAPIView.as_view(), name="schema"),
]

urlpatterns = [
    *(path("", include(f"apps.{app}.urls")) for app in PAGE_APPS),
    *_extra("*/urls_*.py"),
    path("api/v1/", include((api_patterns, "api"))),
    path("healthz", healthz, name="healthz"),
    path("manual/", manual_page, name="manual"),
    path("manual/<path:name>", manual_page, name="manual-page"),
]
