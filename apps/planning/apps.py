from django.apps import AppConfig


class PlanningConfig(AppConfig):
    name = "apps.planning"

    def ready(self) -> None:
        from apps.sites.log.batch import record_staged
        from apps.sites.log.write import records_changed

        from .services.outages import on_record_staged, on_records_changed

        records_changed.connect(on_records_changed)
        record_staged.connect(on_record_staged)
