from django.core.exceptions import ValidationError


class Conflict(ValidationError):
    """The record changed after the person read it."""
