"""Takes the place of Django's `{% csrf_token %}`, so that every form has a key of its own."""

import secrets

from django import template
from django.template.defaulttags import CsrfTokenNode
from django.utils.html import format_html

from ..sent_form import KEY_FIELD

register = template.Library()


@register.simple_tag(takes_context=True)
def csrf_token(context: template.Context) -> str:
    token, key = CsrfTokenNode().render(context), secrets.token_hex(16)
    return format_html('{}<input type="hidden" name="{}" value="{}">', token, KEY_FIELD, key)
