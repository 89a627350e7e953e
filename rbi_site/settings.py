"""Settings, all from the environment. With nothing set, everything runs in one process."""

import os
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
import environ
from django.utils.translation import gettext_lazy

from apps.core.languages.folder import LOCALE_DIR

from . import api_settings
from .environment import checked_environment
from .home import home_folder, stored_secret_key
from .production import check_production

django_stubs_ext.monkeypatch()
env = environ.Env()
env.ENVIRON = checked_environment(os.environ)

PACKAGE_DIR = Path(__file__).resolve().parent
# An editable install holds stale copies of templates and styles, so a checkout's come first.
ASSET_DIR = PACKAGE_DIR.parent if (PACKAGE_DIR.parent / "manage.py").exists() else PACKAGE_DIR
DOCS_DIR = ASSET_DIR / "docs"
HOME_DIR = home_folder()

PRODUCTION = env.bool("TANKRBI_PRODUCTION", False)
if PRODUCTION:
    check_production(env.ENVIRON)
DEBUG = env.bool("TANKRBI_DEBUG", False) and not PRODUCTION
SECRET_KEY = env.str("TANKRBI_SECRET_KEY", "") or stored_secret_key(HOME_DIR)

# Where users reach this installation.
PUBLIC_URL = env.str("TANKRBI_PUBLIC_URL", "").rstrip("/")
ALLOWED_HOSTS = ["127.0.0.1", "localhost", *filter(None, [urlsplit(PUBLIC_URL).hostname])]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []
if PUBLIC_URL.startswith("https://"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_SSL_HOST = urlsplit(PUBLIC_URL).netloc
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

DATABASES: dict[str, dict[str, Any]]
if env.str("DATABASE_URL", ""):
    DATABASES = {"default": {**env.db(), "CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3"}}
    DATABASES["default"]["NAME"] = HOME_DIR / "tankrbi.sqlite3"
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL",
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

WORKER_LOST_SECONDS = env.float("TANKRBI_WORKER_LOST_SECONDS", 45)
HEARTBEAT_SECONDS = WORKER_LOST_SECONDS / 9
REDIS_URL = env.str("REDIS_URL", "")
CELERY_BROKER_URL = REDIS_URL or "memory://localhost/"
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"socket_connect_timeout": 2, "socket_timeout": 10, "max_retries": 0}
    if REDIS_URL
    else {"polling_interval": 0.05}
)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_IGNORE_RESULT = True
# The sweep sends whatever could not be sent, so a request never waits for a dead broker.
CELERY_TASK_PUBLISH_RETRY = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1 if REDIS_URL else 0
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_BEAT_SCHEDULE: dict[str, dict[str, Any]] = {
    "sweep": {"task": "apps.jobs.tasks.sweep", "schedule": 30, "options": {"expires": 30}},
    "restrictions": {"task": "apps.planning.tasks.lapse_restrictions", "schedule": 60},
    "drafts": {"task": "apps.inspections.tasks.discard_abandoned_drafts", "schedule": 60},
    "forms": {"task": "apps.submissions.tasks.forget_old", "schedule": 3600},
    "digests": {"task": "apps.planning.tasks.send_digests", "schedule": 3600},
    "decisions": {"task": "apps.planning.tasks.end_decisions", "schedule": 3600},
}

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "django_filters",
    "django_tables2",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "apps.core",
    "apps.sites",
    "apps.submissions",
    "apps.jobs",
    "apps.tanks",
    "apps.inspections",
    "apps.analysis",
    "apps.planning",
    "apps.domino",
    "apps.evidence",
    "apps.company",
    "rbi_site",
]
MIDDLEWARE = [
    "rbi_site.web.public_address.public_address",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "apps.core.languages.middleware.browser_language",
    "apps.core.middleware.log_requests",
    "apps.core.middleware.content_security_policy",
    "rbi_site.web.held_lock.AnswerHeldLock",
    "apps.submissions.middleware.SaveOnce",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "apps.core.languages.middleware.user_language",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "rbi_site.web.heavy_work.BoundHeavyWork",
    "apps.submissions.middleware.KeepFiles",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "rbi_site.urls"
TEMPLATES = [
    {
        "BACKEND": "apps.core.languages.hooks.Templates",
        "NAME": "django",
        "DIRS": [ASSET_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "apps.core.templatetags.display",
                "apps.core.templatetags.languages",
                "apps.sites.templatetags.roles",
                "apps.submissions.templatetags.form_keys",
            ],
        },
    }
]

AUTH_USER_MODEL = "sites.User"
OIDC_ISSUER = env.str("TANKRBI_OIDC_ISSUER", "").rstrip("/")
OIDC_CLIENT_ID = env.str("TANKRBI_OIDC_CLIENT_ID", "")
# Not through `env`, which reads a value that starts with $ as another variable's name.
OIDC_CLIENT_SECRET = env.ENVIRON.get("TANKRBI_OIDC_CLIENT_SECRET", "")
OIDC_NAME = env.str("TANKRBI_OIDC_NAME", "") or gettext_lazy("single sign-on")
OIDC_ONLY = env.bool("TANKRBI_OIDC_ONLY", False)
# A session lasts only while its backend is listed, so forbidding passwords ends theirs too.
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    *([] if OIDC_ONLY else ["django.contrib.auth.backends.ModelBackend"]),
    *(["apps.sites.sign_on.backend.ProviderBackend"] if OIDC_ISSUER else []),
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "UserAttributeSimilarity")
]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = 0.25
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "registration/locked_out.html"
PASSWORD_RESET_TIMEOUT = 3600
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "login"

vars().update(env.email_url("TANKRBI_EMAIL_URL", default="consolemail://"))
DEFAULT_FROM_EMAIL = env.str("TANKRBI_EMAIL_FROM", "tankrbi@localhost")
EMAIL_TIMEOUT = 20

LANGUAGE_CODE = "en-gb"
LANGUAGE_COOKIE_NAME = "language"
MESSAGE_STORAGE = "apps.core.languages.hooks.Notices"
LOCALE_PATHS = [LOCALE_DIR]
TIME_ZONE = env.str("TANKRBI_TIME_ZONE", "UTC")
FORMAT_MODULE_PATH = "rbi_site.formats"

STATIC_URL = "/static/"
_plotly = find_spec("plotly")
assert _plotly is not None and _plotly.origin is not None
STATICFILES_DIRS = [ASSET_DIR / "static", ("plotly", Path(_plotly.origin).parent / "package_data")]
WHITENOISE_USE_FINDERS = True

DATA_UPLOAD_MAX_MEMORY_SIZE = 10 * 2**20
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000
FILE_UPLOAD_HANDLERS = [
    "django.core.files.uploadhandler.MemoryFileUploadHandler",
    "rbi_site.web.uploads.NamelessFileUploadHandler",
]
FILTERS_EMPTY_CHOICE_LABEL = gettext_lazy("All")
DJANGO_TABLES2_TEMPLATE = "core/table.html"

REST_FRAMEWORK = api_settings.REST_FRAMEWORK
SPECTACULAR_SETTINGS = api_settings.SPECTACULAR_SETTINGS

LOG_LEVEL = env.str("TANKRBI_LOG_LEVEL", "INFO" if PRODUCTION else "WARNING").upper()
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "apps": {"level": LOG_LEVEL},
        "django": {"handlers": [], "level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
