"""The web application. Started on its own it is in production, unless it is told otherwise."""

import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
os.environ.setdefault("COHORTE_PRODUCTION", "true")
application = get_wsgi_application()
