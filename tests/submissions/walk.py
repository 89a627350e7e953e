"""Sends every form of every page twice, and has every form with a file refused once."""

from contextlib import contextmanager

from django.db import connection, transaction
from django.urls import resolve

from apps.sites.models import Change, StoredFile
from tests.submissions.browser import PHOTO, Form, forms_in

# No form takes this in any field.
UNREADABLE = "\0"
NOT_TYPED = ("csrfmiddlewaretoken", "form_key")


@contextmanager
def writes_seen():
    statements = []

    def note(execute, sql, *arguments):
        if sql.startswith(("INSERT", "UPDATE", "DELETE")) and '"submissions_' not in sql:
            statements.append(sql)
        return execute(sql, *arguments)

    with connection.execute_wrapper(note):
        yield statements


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def _is_accepted(response):
    """A page that shows a new secret is no redirect, and may not be cached."""
    shows_secret = "no-store" in response.get("Cache-Control", "")
    is_refused = b"tone-error" in response.getvalue()
    return response.status_code == 302 or (shows_secret and not is_refused)


class FormWalk:
    def __init__(self, client):
        self.client = client
        self.faults, self.tried, self.saved, self.kept_files = [], set(), set(), set()

    def visit(self, response):
        for form in forms_in(response):
            self._try(form)

    def post_bare(self, url):
        """For a route whose button no page showed."""
        keys = {name: ["any"] for name in NOT_TYPED}
        self._try(Form(url, url, is_multipart=False, values=keys))

    def _try(self, form):
        name = resolve(form.action.partition("?")[0]).url_name
        if name not in self.tried:
            self.tried.add(name)
            found = [*self._twice(form, name), *self._refused(form, name)]
            self.faults += [f"the form of {name} {fault}" for fault in found]

    def _twice(self, form, name):
        if not any(form.values.get("form_key", ())):
            yield "has no key"
        with undone():
            entries = Change.objects.count()
            first = form.send(self.client, form.file_inputs)
            if Change.objects.count() == entries and not _is_accepted(first):
                return
            with writes_seen() as writes:
                second = form.send(self.client, form.file_inputs)
        if writes:
            yield "saves twice"
        if (second.get("Location"), second.content) != (first.get("Location"), first.content):
            yield "answers a double click otherwise than a single one"
        self.saved.add(name)

    def _refused(self, form, name):
        if not form.file_inputs:
            return
        if not form.is_multipart:
            yield "cannot send its file"
        entries = form.values | form.typed
        wrong = {key: UNREADABLE for key in entries if key not in NOT_TYPED}
        with undone():
            refusal = form.send(self.client, form.file_inputs, **wrong)
            again = [each for each in forms_in(refusal) if each.file_inputs]
            held = {
                key: value for each in again for key, value in each.values.items() if "held:" in key
            }
            if held.keys() != {f"held:{each}" for each in form.file_inputs}:
                yield "drops its file"
            files = StoredFile.objects.order_by("pk")
            count = files.count()
            if form.send(self.client, **held).status_code == 302:
                if files.count() == count or files.last().read() != PHOTO:
                    yield "saves without its file"
                self.kept_files.add(name)
