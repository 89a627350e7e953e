import re

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from apps.sites.files import CHUNK_BYTES, store_file
from apps.sites.models import Site, User
from apps.sites.services import add_member


def test_a_new_member_gets_a_link_and_loses_access_on_removal(client, pages, site, manager):
    fields = {"username": "newcomer", "role": "auditor"}
    added = pages(manager).post(reverse("member-add", args=[site.pk]), fields, follow=True)
    client.post(re.search(r"/account/sign-in/[\w-]+/", added.text)[0])
    assert client.get(site.get_absolute_url()).status_code == 200
    member = site.memberships.get(user__username="newcomer")
    pages(manager).post(reverse("member-remove", args=[member.pk]))
    assert client.get(site.get_absolute_url()).status_code == 404


def test_adding_someone_who_has_an_account_gives_no_link_to_it(pages, site, manager, outsider):
    fields = {"username": "OUTSIDER", "role": "auditor"}
    client, add = pages(manager), reverse("member-add", args=[site.pk])
    assert 'name="same_person"' in client.post(add, fields).text
    assert site not in Site.objects.visible_to(outsider)
    added = client.post(add, {**fields, "same_person": "on"}, follow=True)
    assert "/account/sign-in/" not in added.text
    assert site in Site.objects.visible_to(outsider)


def test_a_taken_name_with_a_new_address_is_asked_about(pages, api, site, manager, outsider):
    User.objects.filter(pk=outsider.pk).update(email="someone@example.org")
    client, add = pages(manager), reverse("member-add", args=[site.pk])
    fields = {"username": "Outsider", "email": "new@example.com", "role": "manager"}
    asked = client.post(add, fields).text
    assert "s…@example.org" in asked and 'name="same_person"' in asked
    assert "someone@" not in asked and "Elsewhere" not in asked

    def by_api(**changes):
        data = {**fields, "site": site.pk, **changes}
        given = {name: value for name, value in data.items() if value}
        return api(manager).post("/api/v1/members/", given, "application/json")

    assert by_api().status_code == 409
    assert site not in Site.objects.visible_to(outsider)
    for consent in ({"same_person": True}, {"email": None}, {"email": "SOMEONE@example.org"}):
        added = by_api(**consent).json()
        assert (added["user"], added["sign_in_link"]) == ("outsider", None)
        api(manager).delete(f"/api/v1/members/{added['id']}/")
    page = client.post(add, {**fields, "same_person": "on"}, follow=True).text
    assert "outsider has an account already, which now has the role manager" in page
    assert site.memberships.get(user=outsider).user.email == "someone@example.org"


def test_a_new_link_replaces_the_old_and_asks_for_a_password(client, api, site, manager):
    data = {"site": site.pk, "username": "anna", "role": "auditor"}
    added = api(manager).post("/api/v1/members/", data, "application/json").json()
    link = api(manager).post(f"/api/v1/members/{added['id']}/sign-in-link/").json()["sign_in_link"]
    change = site.changes.first()
    assert (change.actor_name, change.object_name, change.action) == ("manager", "anna", "edit")
    assert client.post(added["sign_in_link"]).url == reverse("login")

    assert client.post(link).url == reverse("password")
    assert "You have no password yet" in client.get(reverse("sites")).text
    password = dict.fromkeys(("new_password1", "new_password2"), "a long and unusual password")
    assert client.post(reverse("password"), password).url == reverse("home")
    assert "You have no password yet" not in client.get(reverse("sites")).text
    assert User.objects.get(username="anna").check_password(password["new_password1"])


def test_a_link_gives_a_manager_nothing_beyond_their_sites(
    pages, api, site, manager, engineer, auditor, inspector, outsider
):
    def issue(user):
        member = site.memberships.get(user=user)
        return api(manager).post(f"/api/v1/members/{member.pk}/sign-in-link/")

    kept = issue(engineer).json()["sign_in_link"]
    elsewhere = outsider.memberships.get().site
    add_member(outsider, elsewhere, "engineer", "", "manager")
    add_member(outsider, elsewhere, "manager", "", "auditor")
    User.objects.filter(pk=auditor.pk).update(is_superuser=True)
    assert "no longer works" in Client().post(kept, follow=True).text
    for user in (engineer, auditor):
        assert "beyond the sites that you manage" in issue(user).json()["error"]["message"]
        url = reverse("member-link", args=[site.memberships.get(user=user).pk])
        page = pages(manager).post(url, follow=True).text
        assert "beyond the sites" in page and "/account/sign-in/" not in page

    kept = issue(inspector).json()["sign_in_link"]
    site.memberships.filter(user=manager).delete()
    assert Client().post(kept).url == reverse("login")


def test_the_last_manager_stays(pages, site, manager):
    member = site.memberships.get()
    for route, fields in (("member-edit", {"role": "auditor"}), ("member-remove", {"": ""})):
        refused = pages(manager).post(reverse(route, args=[member.pk]), fields)
        assert "at least one manager" in refused.text
    assert site.memberships.get().role == "manager"


def test_of_two_people_editing_the_second_is_told_and_overwrites_nothing(pages, site, manager):
    def rename(name):
        fields = {"name": name, "units": "metric", "seen_revision": site.revision}
        return pages(manager).post(reverse("site-edit", args=[site.pk]), fields)

    rename("First")
    assert "Someone changed this record" in rename("Second").text
    assert Site.objects.get().name == "First"


def test_an_upload_is_served_whole_as_an_attachment_to_members(pages, site, auditor, outsider):
    content = b"<script>alert(1)</script>" + bytes(CHUNK_BYTES)
    file = store_file(None, site, SimpleUploadedFile('a"\r\nb.html', content))
    response = pages(auditor).get(file.get_absolute_url())
    assert response.getvalue() == content
    assert response["Content-Disposition"] == r'attachment; filename="a\"b.html"'
    assert response["Content-Type"] == "application/octet-stream"
    assert pages(outsider).get(file.get_absolute_url()).status_code == 404
