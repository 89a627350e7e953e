import re

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from apps.sites.files import CHUNK_BYTES, store_file
from apps.sites.models import Site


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
    added = pages(manager).post(reverse("member-add", args=[site.pk]), fields, follow=True)
    assert "/account/sign-in/" not in added.text
    assert site in Site.objects.visible_to(outsider)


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
