"""Pages for sites, their policy and their members."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.details import describe
from apps.core.forms import PageForm
from apps.core.views import form_page, list_page, posted

from .. import mail, services
from ..access import administers, find, has_role, signed_in
from ..files import file_response
from ..filters import MemberFilter, SiteFilter
from ..forms import POLICY_GROUPS, MemberForm, NewMemberForm, NewSiteForm, PolicyForm, SiteForm
from ..models import Membership, Role, Site, StoredFile
from ..tables import MemberTable, SiteTable
from .invitations import invite


def home(request: HttpRequest) -> HttpResponse:
    sites = Site.objects.visible_to(request.user)[:2]
    if len(sites) > 1:
        return redirect("all-sites")
    if sites and sites[0].memberships.filter(user=signed_in(request), role=Role.OPERATOR).exists():
        return redirect("rounds", sites[0].pk)
    return redirect(sites[0] if sites else "sites")


def site_list(request: HttpRequest) -> HttpResponse:
    may_create = administers(request.user)
    context = {
        "title": _("Sites"),
        "actions": [(_("Add a site"), reverse("site-add"))] if may_create else [],
        "empty_text": _("Add a site, then its products and tanks.")
        if may_create
        else _("You belong to no site yet. Ask a site's manager to add you."),
    }
    sites = Site.objects.visible_to(request.user)
    return list_page(request, sites, SiteTable, SiteFilter, context)


def site_add(request: HttpRequest) -> HttpResponse:
    if not administers(request.user):
        raise PermissionDenied
    form = NewSiteForm(*posted(request))
    form.offer_to_copy(Site.objects.visible_to(request.user))

    def save() -> str:
        site = services.create_site(signed_in(request), form.instance, form.policy())
        if source := form.cleaned_data.get("copy_from"):
            return f"{reverse('site-copy', args=[site.pk])}?source={source.pk}"
        return site.get_absolute_url()

    return form_page(request, form, save, {"title": _("Add a site"), "back_url": reverse("sites")})


def site_edit(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk, Role.MANAGER)
    form = SiteForm(*posted(request), instance=site)
    context = {"site": site, "title": _("Name and units"), "back_url": reverse("policy", args=[pk])}
    return form_page(request, form, lambda: services.save_site(signed_in(request), site), context)


def policy(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    groups = describe(site.policy, POLICY_GROUPS, site.units)
    context = {"site": site, "title": _("Policy"), "groups": groups}
    return render(request, "sites/policy.html", context)


def policy_edit(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk, Role.MANAGER)
    form = PolicyForm(*posted(request), instance=site.policy, units=site.units)
    context = {
        "site": site,
        "title": _("Adopt the policy"),
        "intro": _("Saving adopts these values as the site's own, and assesses every tank again."),
        "submit_label": _("Adopt"),
        "back_url": reverse("policy", args=[pk]),
    }
    return form_page(
        request, form, lambda: services.adopt_policy(signed_in(request), form.instance), context
    )


def member_list(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    manages = has_role(request.user, site, Role.MANAGER)
    context = {
        "site": site,
        "title": _("Members"),
        "actions": [(_("Add a member"), reverse("member-add", args=[pk]))] if manages else [],
        "unsent_mail": mail.unsent_to_members(site) if manages else [],
    }
    members = site.memberships.select_related("user")
    return list_page(
        request,
        members,
        MemberTable,
        MemberFilter,
        context,
        template="sites/members.html",
        can_edit=manages,
    )


def member_add(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk, Role.MANAGER)
    form = NewMemberForm(*posted(request))
    members_url = reverse("members", args=[pk])

    def save() -> str:
        username = form.cleaned_data["username"]
        existing = services.account_named(username)
        try:
            link = services.add_member(
                signed_in(request), site, **form.cleaned_data, name_suffices=False
            )
        except services.NameTaken:
            form.ask_if_same_person()
            raise
        member = site.memberships.get(user=existing or services.account_named(username))
        if existing:
            text = _("%(name)s has an account already, which now has the role %(role)s here.")
            role = member.get_role_display().lower()
            messages.success(request, text % {"name": existing.username, "role": role})
        else:
            invite(request, site, member.user, link)
        return members_url

    context = {"site": site, "title": _("Add a member"), "back_url": members_url}
    return form_page(request, form, save, context)


def member_edit(request: HttpRequest, pk: int) -> HttpResponse:
    member = find(request, Membership, pk, Role.MANAGER)
    form = MemberForm(*posted(request), instance=member)
    context = {
        "site": member.site,
        "title": _("Role of %(member)s") % {"member": member},
        "actions": [(_("Remove from the site"), reverse("member-remove", args=[pk]))],
        "back_url": reverse("members", args=[member.site_id]),
    }
    return form_page(
        request, form, lambda: services.save_member(signed_in(request), member), context
    )


def member_remove(request: HttpRequest, pk: int) -> HttpResponse:
    member = find(request, Membership, pk, Role.MANAGER)
    leaving = member.user == request.user
    context = {
        "site": member.site,
        "title": _("Remove %(member)s") % {"member": member},
        "intro": _("They lose all access to this site. What they recorded stays."),
        "submit_label": _("Remove"),
        "back_url": reverse("sites") if leaving else reverse("members", args=[member.site_id]),
    }
    form = PageForm(*posted(request))
    return form_page(
        request, form, lambda: services.remove_member(signed_in(request), member), context
    )


def file_download(request: HttpRequest, pk: int) -> HttpResponseBase:
    return file_response(find(request, StoredFile, pk))
