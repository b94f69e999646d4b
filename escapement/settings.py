"""All settings. The environment drives them; docs/server.md lists the variables."""

import datetime as dt
import os
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import dj_database_url
import django_stubs_ext
from django.core.exceptions import ImproperlyConfigured
from django.utils.functional import lazy

from escapement.config.environment import broker_url, fingerprint, proxy_networks
from escapement.config.home import default_home, make_home, secret_key

django_stubs_ext.monkeypatch()
# Before numpy loads. Our matrices are small, so its spare threads only spin, on the cores that
# requests and other workers need.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

VERSION = version("escapement")
HOME = Path(os.environ.get("ESCAPEMENT_HOME") or default_home()).expanduser().absolute()
make_home(HOME)
backups = os.environ.get("ESCAPEMENT_BACKUPS")
BACKUP_FOLDER = Path(backups).expanduser().absolute() if backups else None
PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
ROOT = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent

DEBUG = os.environ.get("ESCAPEMENT_DEBUG") == "1"
# Lazy, so that a command which signs nothing writes no key.
SECRET_KEY = os.environ.get("SECRET_KEY") or lazy(secret_key, str)(HOME)

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "fieldforms",
    "analysis",
    "escapement",
]
MIDDLEWARE = [
    "escapement.camp.middleware.https_only",
    "django.middleware.security.SecurityMiddleware",
    "django.middleware.gzip.GZipMiddleware",
    "escapement.web.middleware.content_security_policy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "escapement.web.busy.WriteQueueMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "escapement.urls"
WSGI_APPLICATION = "escapement.wsgi.application"
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ROOT / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["fieldforms.templatetags.mappings"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]
USE_I18N = False
TIME_ZONE = "UTC"

# The database

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
SQLITE_OPTIONS = {
    # A transaction that reads and then writes fails as "locked" unless it starts as a writer.
    "transaction_mode": "IMMEDIATE",
    "timeout": 60,
    "init_command": (
        "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL;"
        # On macOS a plain fsync leaves the write in the drive's cache. Elsewhere this does nothing.
        "PRAGMA fullfsync=ON;"
        # Ids are random, so a large import touches every page of their indexes: cache 32 MB, not 2.
        "PRAGMA cache_size=-32000"
    ),
}
database: dict[str, Any] = {
    "ENGINE": "django.db.backends.sqlite3",
    "NAME": HOME / "escapement.sqlite3",
    "OPTIONS": SQLITE_OPTIONS,
}
if database_url := os.environ.get("DATABASE_URL"):
    if urlsplit(database_url).scheme not in ("postgres", "postgresql"):
        raise ImproperlyConfigured(
            "DATABASE_URL must look like postgresql://user:password@host/name."
        )
    database = dict(dj_database_url.parse(database_url))
    database["OPTIONS"] = {"connect_timeout": 5} | database.get("OPTIONS", {})
DATABASES = {"default": database | {"CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True}}

# Recomputation. The database knows what is stale, so the broker may lose any message.

REDIS_URL = os.environ.get("REDIS_URL", "")
CELERY_IMPORTS = ["scipy.stats"]  # or each process would load it during its first estimate
CELERY_BROKER_URL = broker_url("REDIS_URL")
if REDIS_URL and os.environ.get("CELERY_BROKER_URL"):
    # Celery prefers the variable to the setting, so the checked URL must go back into it.
    CELERY_BROKER_URL = os.environ["CELERY_BROKER_URL"] = broker_url("CELERY_BROKER_URL")
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 2, "socket_timeout": 5}
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
# A message waits in the queue, where it can be seen, and never behind a busy worker's slow job.
CELERY_WORKER_DISABLE_PREFETCH = True
CELERY_BEAT_SYNC_EVERY = 1  # so that the age of its schedule file shows that beat is running
CELERY_BEAT_SCHEDULE = {"sweep": {"task": "analysis.tasks.sweep", "schedule": 30}}

# Where it is served. Without a public URL, it is a laptop that tablets reach by IP address.

PUBLIC_URL = os.environ.get("ESCAPEMENT_URL", "").rstrip("/")
TRUSTED_PROXIES = proxy_networks(os.environ.get("ESCAPEMENT_PROXY", ""))
ALLOWED_HOSTS = ["*"]
if PUBLIC_URL:
    address = urlsplit(PUBLIC_URL)
    if address.scheme not in ("http", "https") or not address.hostname or address.path:
        raise ImproperlyConfigured("ESCAPEMENT_URL must look like https://fish.example.org.")
    ALLOWED_HOSTS = [address.hostname, "localhost", "127.0.0.1"]
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
if PUBLIC_URL.startswith("https:"):
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_REDIRECT_EXEMPT = ["^healthz$", "^connect/", "^static/"]  # see `serve --https`

# The address of every static file holds one fingerprint of them all. Browsers may then cache
# them forever, and an upgraded server never mixes new modules with a device's old ones.
STATICFILES_DIRS = [ROOT / "static"]
STATIC_URL = f"/static/{fingerprint(ROOT / 'static', VERSION)}/"
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0 if DEBUG else 365 * 24 * 3600

# People

AUTH_USER_MODEL = "fieldforms.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "UserAttributeSimilarity")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"
SESSION_COOKIE_AGE = 150 * 24 * 3600  # a field season
PASSWORD_RESET_TIMEOUT = 7 * 24 * 3600
AXES_CLIENT_IP_CALLABLE = "escapement.web.proxies.client_address"
AXES_FAILURE_LIMIT = 10
AXES_COOLOFF_TIME = dt.timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]  # a whole camp shares one address
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = AXES_VERBOSE = False

# The REST API

DATA_UPLOAD_MAX_MEMORY_SIZE = 20 * 1024 * 1024
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000  # the Protocol page sends 6,600 with its lists full
API_REQUESTS_PER_MINUTE = 30_000  # for each user; a device that is catching up needs a few dozen
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "fieldforms.api.authentication.HashedTokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["fieldforms.api.limits.ShallowJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_THROTTLE_CLASSES": ["fieldforms.api.limits.PerMinuteThrottle"],
    "EXCEPTION_HANDLER": "fieldforms.api.limits.exception_handler",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Escapement",
    "DESCRIPTION": "Field forms and running estimates. Send `Authorization: Token <key>`.",
    "VERSION": "1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_PERMISSIONS": ["rest_framework.permissions.IsAuthenticated"],
    "POSTPROCESSING_HOOKS": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"django.request": {"level": "ERROR"}, "waitress.queue": {"level": "ERROR"}},
}
