import os
import sys

from django.core.exceptions import ImproperlyConfigured
from django.core.wsgi import get_wsgi_application

# On this status gunicorn stops. On any other it would start the worker again for ever.
APPLICATION_FAILED_TO_LOAD = 4

os.environ.setdefault("TANKRBI_PRODUCTION", "true")
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "rbi_site.settings")
try:
    _django = get_wsgi_application()
except ImproperlyConfigured as error:
    print(error, file=sys.stderr)
    sys.exit(APPLICATION_FAILED_TO_LOAD)

from .web.chunked import reading_chunks  # noqa: E402  (it needs the models)

application = reading_chunks(_django)
