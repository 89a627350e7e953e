"""Uploading a list of orders, and its preview."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.core.views import add_errors, form_page, posted
from apps.sites.access import find, has_role, require, signed_in
from apps.sites.models import Role, Site

from ...models import OrderImport
from ...services.orders import imports
from ...services.orders.matching import By
from ...services.orders.plan import OrderPlan
from .forms import MOST_SHOWN, AnswersForm, UploadForm

RECENT_IMPORTS = 20
MOST_FAULTS_SHOWN = 10


def upload(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk, Role.ENGINEER if request.method == "POST" else None)
    form = UploadForm(*posted(request))

    def save() -> str:
        listed = imports.upload_orders(signed_in(request), site, form.cleaned_data["file"])
        return listed.get_absolute_url()

    context = {
        "site": site,
        "title": _("Import orders"),
        "may_upload": has_role(request.user, site, Role.ENGINEER),
        "recent": site.order_imports.select_related("file", "uploaded_by")[:RECENT_IMPORTS],
    }
    return form_page(request, form, save, context, template="planning/orders/upload.html")


def _answer(request: HttpRequest, listed: OrderImport, form: AnswersForm) -> HttpResponse:
    user, revision = signed_in(request), listed.revision
    imports.set_options(user, listed, form.answers())
    if "import" not in request.POST:
        return redirect(listed)
    # What is saved must be what was previewed.
    if listed.revision != revision or request.POST["import"] != str(revision):
        messages.info(request, _("The answers have changed. Check the result, and then import."))
        return redirect(listed)
    count = imports.import_orders(user, listed).orders_saved
    text = ngettext("%(count)d order was saved.", "%(count)d orders were saved.", count)
    messages.success(request, text % {"count": count})
    return redirect("work-orders", listed.site_id)


def _shown(plan: OrderPlan, form: AnswersForm) -> dict[str, object]:
    found_by = {
        By.PERSON: _("your choice"),
        By.REFERENCE: _("its reference"),
        By.NUMBER: _("its number"),
        By.TEXT: _("its short text"),
        By.DEFAULT: _("your answer above"),
        None: "",
    }
    roles = {
        "number": _("order number"),
        "status": _("status"),
        "equipment": _("equipment"),
        "location": _("location"),
        "tag": _("tank"),
        "text": _("short text"),
        "kind": _("inspection"),
        "start": _("planned day"),
        "finish": _("planned day"),
    }
    # Guesses come first, since they are what a person must check.
    edits = sorted(plan.changes, key=lambda edit: edit.match.by in (By.REFERENCE, By.NUMBER))
    return {
        "counts": plan.counts(),
        "faults": plan.faults[:MOST_FAULTS_SHOWN],
        "columns": [(names, roles[role]) for role, names in plan.listed.headers.items()],
        "changes": [
            (edit, found_by[edit.match.by], form.choice_for(edit.match))
            for edit in edits[:MOST_SHOWN]
        ],
        "left_out": [(match, form.choice_for(match)) for match in plan.left_out[:MOST_SHOWN]],
        "others": plan.others[:MOST_SHOWN],
        "is_cut": max(len(edits), len(plan.left_out), len(plan.others)) > MOST_SHOWN,
        "most_shown": MOST_SHOWN,
    }


def preview(request: HttpRequest, pk: int) -> HttpResponse:
    listed = find(request, OrderImport, pk)
    if request.method == "POST":
        require(request.user, listed.site, Role.ENGINEER)
    context = {"site": listed.site, "title": str(listed), "listed": listed}
    if listed.imported_at:
        return render(request, "planning/orders/preview.html", context)
    plan = imports.plan_of(listed)
    form = AnswersForm(*posted(request), plan=plan, options=listed.options)
    if form.is_valid():
        try:
            return _answer(request, listed, form)
        except ValidationError as error:
            add_errors(form, error)
    context |= {"form": form, "plan": plan, **_shown(plan, form)}
    return render(request, "planning/orders/preview.html", context)
