from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.core.errors import Conflict
from apps.core.views import add_errors, posted
from apps.sites.access import find, signed_in
from apps.sites.models import Policy, Role, Site

from ..forms import CopyForm
from ..services.copying.actions import make_copy, preview_copy
from ..services.copying.outcome import Outcome


def _done(request: HttpRequest, site: Site, outcome: Outcome) -> HttpResponse:
    count = len(outcome.changes)
    text = ngettext(
        "Copied: %(count)d record was added or changed. The change log has it.",
        "Copied: %(count)d records were added or changed. The change log has each.",
        count,
    )
    messages.success(request, text % {"count": count} if count else _("Nothing needed copying."))
    of_policy = any(change.model == Policy._meta.label_lower for change in outcome.changes)
    return redirect("policy" if of_policy else "site", site.pk)


def copy_from_site(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk, Role.ENGINEER)
    asked = request.GET.get("source", "")
    initial = {"source": asked if asked.isdecimal() else None}
    form = CopyForm(*posted(request), actor=signed_in(request), target=site, initial=initial)
    preview = None
    if form.is_valid():
        copy = form.copy()
        try:
            if previewed := request.POST.get("previewed"):
                try:
                    return _done(request, site, make_copy(copy, previewed))
                except Conflict as error:
                    add_errors(form, error)
            preview = preview_copy(copy)
        except ValidationError as error:
            add_errors(form, error)
    context = {"site": site, "title": _("Copy from another site"), "form": form, "preview": preview}
    return render(request, "company/copy.html", context)
