import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("TANKRBI_PRODUCTION", "true")
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "rbi_site.settings")
application = get_wsgi_application()
