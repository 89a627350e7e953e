from django.apps import AppConfig
from django.db.backends.signals import connection_created


class SiteConfig(AppConfig):
    name = "rbi_site"

    def ready(self) -> None:
        # Loaded here and not with the package, which `tankrbi calc` imports too.
        from apps.core.languages import hooks

        from . import celery  # noqa: F401
        from .backup.nul import swap_if_marked

        connection_created.connect(swap_if_marked)
        hooks.install()
