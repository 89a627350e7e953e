from django import template

from ..statuses import status_name

register = template.Library()
register.filter(status_name)
