from typing import Any

from django.contrib import messages
from django.db import OperationalError, connection
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from apps.core.locks import has_timed_out
from apps.core.middleware import View

from .. import claims
from ..models import Submission
from ..sent_form import SentForm, sent_form
from ..writes import WriteWatch


class SaveOnce:
    """Gives a repeated form its first answer. One that saved nothing may be sent again.

    It stands outside the session's middleware, so that an answer includes its cookies: the
    browser never sees the answer to the first click of two.
    """

    def __init__(self, get_response: View) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponse:
        sent = sent_form(request)
        if sent is None:
            return self.get_response(request)
        try:
            row, is_first = claims.claim(sent)
        except OperationalError:
            if not has_timed_out(request):
                raise
            # The middleware that bounds the wait puts its page in the place of this.
            return HttpResponse(status=503)
        if is_first:
            return self._run(request, sent, row)
        if sealed := claims.recent_answer(row):
            return sent.unseal(sealed)
        request.repeat_of = row
        return self.get_response(request)

    def _run(self, request: HttpRequest, sent: SentForm, row: Submission) -> HttpResponse:
        watch = WriteWatch()
        with connection.execute_wrapper(watch):
            response = self.get_response(request)
        if not watch.saved:
            claims.release(row)
        elif response.streaming or response.status_code >= 400:
            claims.keep_answer(row, None)
        else:
            claims.keep_answer(row, sent.seal(response))
        return response

    def process_view(self, request: HttpRequest, *view: Any) -> HttpResponse | None:
        """Stops a repeat that has no answer to be given."""
        first: Submission | None = getattr(request, "repeat_of", None)
        if first is None:
            return None
        if first.answered_at is None:
            context = {"title": _("Still being saved")}
            return render(request, "submissions/waiting.html", context, status=409)
        messages.info(request, _("This form had been sent already, so it was not saved again."))
        page = request.headers.get("Referer", "")
        is_own = url_has_allowed_host_and_scheme(page, request.get_host())
        return redirect(page if is_own and page.startswith("http") else "home")
