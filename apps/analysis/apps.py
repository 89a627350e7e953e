from django.apps import AppConfig


class AnalysisConfig(AppConfig):
    name = "apps.analysis"

    def ready(self) -> None:
        from apps.sites.changes import records_changed

        from .services.queue import on_records_changed

        records_changed.connect(on_records_changed)
