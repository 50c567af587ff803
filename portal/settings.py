"""Django's settings. What an administrator may change is declared in `portal.environment`."""

from datetime import timedelta
from pathlib import Path
from typing import Any

import dj_database_url

from portal import TEMPLATE_FOLDER
from portal.api.conf import REST_FRAMEWORK, SPECTACULAR_SETTINGS  # noqa: F401
from portal.environment import read_environment
from portal.home import Home

_env = read_environment()

COHORTE_PRODUCTION: bool = _env["COHORTE_PRODUCTION"]
COHORTE_HOME = Home(Path(_env["COHORTE_HOME"]).expanduser().resolve())
COHORTE_PROXIES: int = _env["COHORTE_PROXIES"]
COHORTE_OFFICE_NAME: str = _env["COHORTE_OFFICE_NAME"]
COHORTE_OFFICE_LOGO: str = _env["COHORTE_OFFICE_LOGO"]
COHORTE_LICENCE_NAME: str = _env["COHORTE_LICENCE_NAME"]
COHORTE_LICENCE_URL: str = _env["COHORTE_LICENCE_URL"]
COHORTE_SINGLE_USER: bool = _env["COHORTE_SINGLE_USER"]
COHORTE_REQUIRE_TOTP: bool = _env["COHORTE_REQUIRE_TOTP"]
COHORTE_RATE_LIMIT: int = _env["COHORTE_RATE_LIMIT"]
COHORTE_CELL_LIMIT: int = _env["COHORTE_CELL_LIMIT"]
COHORTE_CACHE_MB: int = _env["COHORTE_CACHE_MB"]
COHORTE_WEB_PROCESSES: int = _env["COHORTE_WEB_PROCESSES"]
COHORTE_WORKER_PROCESSES: int = _env["COHORTE_WORKER_PROCESSES"]
COHORTE_JOB_TIMEOUT: int = _env["COHORTE_JOB_TIMEOUT"]
COHORTE_OWN_BROKER = not _env["REDIS_URL"]
REDIS_URL: str = _env["REDIS_URL"] or f"unix://{COHORTE_HOME.broker_socket}"

SECRET_KEY = _env["COHORTE_SECRET_KEY"] or COHORTE_HOME.secret_key()
ALLOWED_HOSTS = _env["COHORTE_ALLOWED_HOSTS"]
ROOT_URLCONF = "portal.urls"
WSGI_APPLICATION = "portal.wsgi.application"

INSTALLED_APPS = [
    "portal.operations",
    "portal.revisions",
    "portal.pages",
    "portal.reports",
    "portal.analyses",
    "portal.api",
    "portal.staff",
    # Discovered in portal.urls, so that workers and commands do not import the staff pages.
    "django.contrib.admin.apps.SimpleAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "csp",
    "django_htmx",
    "django_otp",
    "django_otp.plugins.otp_static",
    "django_otp.plugins.otp_totp",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "portal.operations.middleware.front_door",
    "django.middleware.security.SecurityMiddleware",
    "portal.operations.static_files.CompressingWhiteNoise",
    "portal.operations.middleware.content_security_policy",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django.middleware.common.CommonMiddleware",
    "portal.operations.middleware.api_shortcut",
    "portal.operations.page_cache.PageCache",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_otp.middleware.OTPMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "axes.middleware.AxesMiddleware",
]
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [TEMPLATE_FOLDER],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]


def _database(url: str) -> dict[str, Any]:
    database: dict[str, Any] = (
        dict(dj_database_url.parse(url))
        if url
        else {"ENGINE": "django.db.backends.sqlite3", "NAME": COHORTE_HOME.database}
    )
    if database["ENGINE"].endswith("sqlite3"):
        # Writers queue at BEGIN instead of failing midway, and readers never wait for them.
        options = {
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        }
    else:
        options = {"connect_timeout": 5}
    return database | {
        "OPTIONS": options | database.get("OPTIONS", {}),
        "CONN_MAX_AGE": 600,
        "CONN_HEALTH_CHECKS": True,
    }


DATABASES = {"default": _database(_env["DATABASE_URL"])}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

LANGUAGE_CODE = "es"
LANGUAGES = [("es", "Español"), ("en", "English")]
TIME_ZONE: str = _env["COHORTE_TIME_ZONE"]

# Served from where each app keeps them, so that there is nothing to collect or build.
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True

LOGIN_URL = "admin:login"
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 12},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
SESSION_COOKIE_AGE = 12 * 60 * 60
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
# By name and address together: an office shares one address, and a stranger knows its names.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
# A failed attempt is stored with its form, where a recovery code would still be good.
AXES_SENSITIVE_PARAMETERS = ["username", "ip_address", "code"]
AXES_LOCKOUT_TEMPLATE = "staff/locked_out.html"
AXES_VERBOSE = False
OTP_TOTP_ISSUER = COHORTE_OFFICE_NAME or "Cohorte"

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'none'"],
        "script-src": ["'self'"],
        "style-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "font-src": ["'self'"],
        "connect-src": ["'self'"],
        "form-action": ["'self'"],
        "base-uri": ["'none'"],
        "frame-ancestors": ["'none'"],
    }
}
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = COHORTE_PRODUCTION
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = COHORTE_PRODUCTION
SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60 if COHORTE_PRODUCTION else 0
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if COHORTE_PROXIES else None

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "text": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"},
        "json": {"()": "portal.operations.logs.JsonFormatter"},
    },
    "handlers": {
        "stderr": {"class": "logging.StreamHandler", "formatter": _env["COHORTE_LOG_FORMAT"]}
    },
    "root": {"handlers": ["stderr"], "level": _env["COHORTE_LOG_LEVEL"].upper()},
    "loggers": {
        "django": {"handlers": [], "level": "NOTSET"},
        "django.request": {"level": "ERROR"},
    },
}
