"""For commands that only read and write files: no database, and few apps to import."""

INSTALLED_APPS = [
    "portal.revisions",
    "django.contrib.auth",
    "django.contrib.contenttypes",
]
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
