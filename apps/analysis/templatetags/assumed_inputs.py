from django import template

from ..assumed_inputs import assumed_names, grouped_sources

register = template.Library()
register.filter(assumed_names)
register.filter(grouped_sources)
