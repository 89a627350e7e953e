from django.apps import AppConfig


class InspectionsConfig(AppConfig):
    name = "apps.inspections"

    def ready(self) -> None:
        from apps.jobs.cancelling import job_cancelled

        from .services.cancelled_imports import on_job_cancelled

        job_cancelled.connect(on_job_cancelled)
