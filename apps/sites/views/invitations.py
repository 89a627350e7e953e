"""Issues a member's sign-in link, and tells the manager what became of its mail."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.forms import PageForm
from apps.core.views import form_page, posted, public_url

from .. import mail
from ..access import find, signed_in
from ..invitations import issue_link, link_refusal, mail_invitation
from ..models import Membership, Role, Site, User


def invite(request: HttpRequest, site: Site, user: User, link: str | None) -> None:
    """Mails the link if it can, and shows it. With no link, the invitation is to sign on."""
    url = public_url(request, link or reverse("login"))
    values = {"name": user.username, "address": user.email, "link": url}
    if not user.email:
        messages.warning(request, _("%(name)s has no address, so no mail was sent.") % values)
    elif not mail.has_server():
        messages.warning(request, _("This installation has no mail server, so no mail was sent."))
    elif unsent := mail_invitation(signed_in(request), site, user, url):
        text = _("The invitation to %(address)s was not sent. %(cause)s")
        messages.error(request, text % {**values, "cause": unsent.get_cause_display()})
    else:
        messages.success(request, _("The invitation was sent to %(address)s.") % values)
    if link:
        text = _("You can give %(name)s this link, which works once, within three days: %(link)s")
    else:
        text = _("%(name)s can now sign in at %(link)s")
    messages.info(request, text % values)


def member_link(request: HttpRequest, pk: int) -> HttpResponse:
    member, actor = find(request, Membership, pk, Role.MANAGER), signed_in(request)
    members_url = reverse("members", args=[member.site_id])
    context = {
        "site": member.site,
        "title": _("New sign-in link for %(member)s") % {"member": member},
        "intro": _(
            "For someone who has lost their invitation or their password. Their earlier links "
            "stop working, and the change log records that you issued this one."
        ),
        "submit_label": _("Issue a link"),
        "back_url": members_url,
    }
    if refusal := link_refusal(actor, member.user):
        return render(request, "sites/no_link.html", {**context, "refusal": refusal})

    def save() -> str:
        invite(request, member.site, member.user, issue_link(actor, member))
        return members_url

    return form_page(request, PageForm(*posted(request)), save, context)
