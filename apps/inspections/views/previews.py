"""The importer's second page: how the file is read, what is asked, and what would be saved."""

from contextlib import suppress
from datetime import date
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.analysis.services.import_effect import survey_effect
from apps.core.views import add_errors, flash_refusal, posted
from apps.jobs.views import follow_url
from apps.sites.access import find, has_role, require, signed_in
from apps.tanks.views.pages import tank_context

from ..forms.upload import CorrectionForm, MapNameForm, SurveyDetailsForm
from ..models import Inspection
from ..models.uploads import SURVEY_KINDS, Upload, role_to_import
from ..readers import ReadOptions
from ..services.column_maps import save_column_map
from ..services.imports.register.plan import RegisterPlan
from ..services.uploads import Review, correct_upload, queue_import, review
from .preview_rows import read_rows
from .register_preview import register_context
from .withdrawals import withdrawal_context


def _context(upload: Upload, **more: Any) -> dict[str, Any]:
    page = tank_context(upload.tank, str(upload)) if upload.tank else {"title": str(upload)}
    return {**page, "site": upload.site, "upload": upload, **more}


def _entered_day(upload: Upload) -> date | None:
    with suppress(ValueError):
        return date.fromisoformat(upload.entered.get("inspected_on", ""))
    return None


class _Page:
    def __init__(self, request: HttpRequest, upload: Upload) -> None:
        self.request, self.upload, self.actor = request, upload, signed_in(request)
        self.review: Review = review(self.actor, upload, _entered_day(upload))
        self.corrections = CorrectionForm(*posted(request), upload=upload, review=self.review)
        self.bind(posted(request) if "import" in request.POST else ())

    def bind(self, data: tuple[Any, ...]) -> None:
        upload = self.upload
        self.map_name = MapNameForm(*data, initial=upload.entered)
        self.details = (
            SurveyDetailsForm(*data, upload=upload, plan=self.review.plan)
            if upload.kind in SURVEY_KINDS
            else None
        )
        if self.details:
            in_file = getattr(self.review.read.result, "inspected_on", None)
            self.details.initial.update({"inspected_on": in_file, **upload.entered})

    def submit(self) -> HttpResponse | None:
        post, upload = self.request.POST, self.upload
        if "forget" in post:
            upload.read_options, upload.product_matches = {}, {}
            correct_upload(self.actor, upload)
            return redirect(upload)
        if not self.corrections.is_valid():
            return None
        said = self.corrections.options().stated()
        corrected = said != ReadOptions.model_validate(upload.read_options).stated()
        upload.read_options, upload.product_matches = said, self.corrections.product_matches()
        if self.review.plan:
            names = ["map_name", *(self.details.fields if self.details else ())]
            upload.entered = {name: post[name][:5000] for name in names if post.get(name)}
        correct_upload(self.actor, upload)
        if "try" in post:
            return redirect(f"{upload.get_absolute_url()}#effect")
        if "import" not in post or not self.review.plan:
            return redirect(upload)
        if corrected:
            messages.warning(self.request, _("Nothing is imported yet: check the new preview."))
            return redirect(upload)
        return self._import()

    def _import(self) -> HttpResponse | None:
        upload, details = self.upload, self.details
        if not self.map_name.is_valid() or (details and not details.is_valid()):
            return None
        try:
            with transaction.atomic():
                if name := self.map_name.cleaned_data["map_name"]:
                    save_column_map(self.actor, upload.site, upload.kind, name, upload.options)
                job = queue_import(self.actor, upload, details.instance if details else None)
        except ValidationError as error:
            upload.job = None
            add_errors(details or self.map_name, error)
            return None
        return redirect(follow_url(job))

    def _details(self) -> dict[str, Any]:
        """Those of the details, as they were last typed, that are valid."""
        typed = SurveyDetailsForm(self.upload.entered, upload=self.upload, plan=self.review.plan)
        typed.is_valid()
        return {
            name: value for name, value in typed.cleaned_data.items() if name in typed.Meta.fields
        }

    def show(self) -> HttpResponse:
        read, plan, units = self.review.read, self.review.plan, self.upload.site.units
        context = _context(
            self.upload,
            read=read,
            ready=plan is not None,
            form=self.corrections,
            details=self.details,
            map_name=self.map_name,
            refused=bool(self.map_name.errors or (self.details and self.details.errors)),
            unshown_errors=read.error_count - len(read.errors),
        )
        if isinstance(plan, RegisterPlan):
            context |= register_context(plan, units)
        elif plan:
            context |= read_rows(read, units)
        if plan and self.upload.kind in SURVEY_KINDS:
            context["effect"] = survey_effect(self.actor, self.upload, plan.read, self._details())
        return render(self.request, "inspections/import_preview.html", context)


def upload_preview(request: HttpRequest, pk: int) -> HttpResponse:
    upload = find(request, Upload.objects.select_related("site", "tank", "file", "job"), pk)
    role = role_to_import(upload.kind)
    if request.method == "POST":
        require(request.user, upload.site, role)
    if upload.job and upload.is_running:
        return redirect(follow_url(upload.job))
    if upload.imported_at or not has_role(request.user, upload.site, role):
        inspection = Inspection.objects.visible_to(request.user).filter(file=upload.file).first()
        back = (_("Import another file"), reverse("import", args=[upload.site_id]))
        context = _context(upload, inspection=inspection, actions=[back])
        context |= withdrawal_context(upload)
        return render(request, "inspections/import_record.html", context)
    page = _Page(request, upload)
    try:
        return (page.submit() if request.method == "POST" else None) or page.show()
    except ValidationError as error:
        flash_refusal(request, error, upload.site.units)
        return redirect("import", upload.site_id)
