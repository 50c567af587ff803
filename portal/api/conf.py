"""Settings of DRF and drf-spectacular."""

from typing import Any

REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_AUTHENTICATION_CLASSES": [],
    "DEFAULT_PERMISSION_CLASSES": [],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "portal.api.openapi.Schema",
    "FORMAT_SUFFIX_KWARG": None,
    "UNAUTHENTICATED_USER": None,
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS: dict[str, Any] = {
    "TITLE": "Cohorte API",
    "VERSION": "1",
    "DESCRIPTION": (
        "Population estimates and projections. No key is needed, and one line gets a table:\n\n"
        '`pandas.read_csv(SITE + "/api/v1/revisions/SLUG/tables/population/data.csv'
        '?department=total&year=2025&sex=female&age=65+")`\n\n'
        "Labels and messages are in Spanish unless `lang=en`. Every error is a problem document "
        "(RFC 9457). A revision marked `example` does not hold official figures."
    ),
    "TAGS": [
        {"name": "Revisions", "description": "What is published."},
        {"name": "Data", "description": "Figures, in every format."},
        {"name": "PxWebApi 2", "description": "For the clients made for other national offices."},
    ],
    "POSTPROCESSING_HOOKS": [],
    "SORT_OPERATIONS": False,
    "SORT_OPERATION_PARAMETERS": False,
}
