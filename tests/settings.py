import os
import tempfile

_home = tempfile.TemporaryDirectory(prefix="tankrbi-test-")
os.environ["TANKRBI_HOME"] = _home.name

from rbi_site.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Tests run jobs themselves. Those that need Redis start processes with the real settings.
CELERY_BROKER_URL = "memory://"
CELERY_BROKER_TRANSPORT_OPTIONS = {}
WHITENOISE_AUTOREFRESH = True
