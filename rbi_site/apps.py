from django.apps import AppConfig


class SiteConfig(AppConfig):
    name = "rbi_site"

    def ready(self) -> None:
        # Loaded here and not with the package, which `tankrbi calc` imports too.
        from . import celery  # noqa: F401
