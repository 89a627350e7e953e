from django import template

from .. import cancelling
from ..models import Job
from ..wording import Places, status_text

register = template.Library()
register.simple_tag(cancelling.may_cancel)


@register.simple_tag
def job_status(job: Job) -> str:
    return status_text(job, Places().of(job))
