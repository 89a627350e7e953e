"""Files to import: one or several, or a table that is pasted from the clipboard."""

from typing import Any

from django import forms
from django.core.files import File
from django.core.files.base import ContentFile
from django.utils.translation import gettext_lazy as _

from apps.core.forms import PageForm

from ..readers.limits import MAX_BYTES, MAX_PDF_BYTES, MAX_PDF_PAGES, MAX_WORKBOOK_BYTES
from ..services.deliveries.intake import MAX_FILES

MAX_PASTED_CHARACTERS = 1_000_000
PASTED_NAME = "pasted.txt"
LIMITS = {
    "pages": MAX_PDF_PAGES,
    "pdf": MAX_PDF_BYTES // 10**6,
    "workbook": MAX_WORKBOOK_BYTES // 10**6,
    "text": MAX_BYTES >> 20,
    "files": MAX_FILES,
}


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = FilesInput

    def clean(self, data: Any, initial: Any = None) -> list[File]:
        clean_one = super().clean
        return [clean_one(file, initial) for file in data or ()]


class SentFilesForm(PageForm):
    file = FilesField(label=_("File"), required=False, allow_empty_file=True)
    pasted = forms.CharField(
        label=_("Or paste a table"),
        required=False,
        strip=False,
        max_length=MAX_PASTED_CHARACTERS,
        widget=forms.Textarea,
        help_text=_("Copy it with its header. The text is kept as the source file."),
    )

    def prepare(self) -> None:
        text = _(
            "PDF of up to %(pages)d pages and %(pdf)d MB; XLSX, XLSM, XLS or ODS of up to "
            "%(workbook)d MB; CSV or text of up to %(text)d MB. Up to %(files)d at once."
        )
        self.fields["file"].help_text = text % LIMITS

    def clean(self) -> dict[str, Any] | None:
        if not self.errors and not self.sent_files():
            self.add_error("file", _("Choose a file, or paste a table."))
        return super().clean()

    def sent_files(self) -> list[File]:
        files = list(self.cleaned_data["file"])
        if self.cleaned_data["pasted"].strip():
            files.append(ContentFile(self.cleaned_data["pasted"].encode(), PASTED_NAME))
        return files
