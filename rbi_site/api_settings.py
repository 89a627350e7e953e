"""Settings of the REST API and of its OpenAPI description."""

import os

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "apps.sites.authentication.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": [
        "apps.core.api.content.BoundedJSONParser",
        "rest_framework.parsers.FormParser",
        "rest_framework.parsers.MultiPartParser",
    ],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "apps.core.api.content.AnyAccept",
    "DEFAULT_PAGINATION_CLASS": "apps.core.api.paging.Pagination",
    "DEFAULT_SCHEMA_CLASS": "apps.core.api.schema.Schema",
    # Counted in each web process's memory, so that the API works on while Redis is down.
    "DEFAULT_THROTTLE_CLASSES": ["rest_framework.throttling.UserRateThrottle"],
    "DEFAULT_THROTTLE_RATES": {"user": os.getenv("TANKRBI_API_RATE", "").strip() or "6000/minute"},
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "apps.core.api.errors.handle_exception",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "tankrbi",
    "DESCRIPTION": "Risk-based inspection of atmospheric storage tanks. Values are in SI units.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "COMPONENT_SPLIT_REQUEST": True,
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "PARSER_WHITELIST": [
        "apps.core.api.content.BoundedJSONParser",
        "rest_framework.parsers.MultiPartParser",
    ],
    # Choices stay inline: shared ones would get names that shift as fields are added.
    "POSTPROCESSING_HOOKS": ["apps.core.api.schema.plain_text"],
}
