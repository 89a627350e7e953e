"""What a warm start has loaded already. Nothing here may read Django's settings."""

import gc
import importlib
import pkgutil

from apps.analysis import engine

LIBRARIES = (
    "celery.app.base",
    "celery.apps.worker",
    "django.core.management.commands.migrate",
    "django.core.wsgi",
    "django.views.generic",
    "icalendar",
    "markdown_it",
    "psycopg2.extras",
    "requests",
    "waitress",
    "yaml",
    "apps.inspections.readers",
    "tests.stack.warm_start",
)

gc.disable()
for module in pkgutil.walk_packages(engine.__path__, f"{engine.__name__}."):
    importlib.import_module(module.name)
for name in LIBRARIES:
    importlib.import_module(name)
# The collector would touch every object, and so make each process copy all the memory.
gc.freeze()
gc.enable()
