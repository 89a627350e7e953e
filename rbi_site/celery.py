import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "rbi_site.settings")
app = Celery("tankrbi")
app.config_from_object("django.conf:settings", namespace="CELERY")
# Celery would connect anew for each task, which costs a tenth of an assessment.
app.conf["CELERY_DB_REUSE_MAX"] = 1000
app.autodiscover_tasks()
# Without this, threads other than the first would send their tasks to Celery's stock broker.
app.set_default()
