import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "rbi_site.settings")
app = Celery("tankrbi")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# Without this, threads other than the first would send their tasks to Celery's stock broker.
app.set_default()
