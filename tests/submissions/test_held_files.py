from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db.models import F
from django.urls import reverse

from apps.sites.models import Attachment
from apps.submissions import held_files
from apps.submissions.models import HeldChunk, HeldFile
from apps.submissions.tasks import forget_old
from tests.submissions.browser import PHOTO, form_at, forms_in

TOO_LONG = "x" * 300


@pytest.fixture
def client(engineer, pages):
    return pages(engineer)


@pytest.fixture
def refused(client, tank):
    """The form of a finding, as it comes back after a refusal."""
    form = form_at(client, reverse("finding-add", args=[tank.pk]))
    photo = SimpleUploadedFile('<b>"piqûre".png', PHOTO)
    response = form.send(client, file=photo, location=TOO_LONG, description="A weep")
    assert b"<b>" not in response.content
    return forms_in(response)[0]


def test_a_photo_survives_two_refusals(client, refused, tank):
    [again] = forms_in(refused.send(client))
    assert HeldFile.objects.count() == 1
    for _click in range(2):
        assert again.send(client, location="Shell").status_code == 302
    assert tank.findings.get().description == "A weep"
    file = Attachment.objects.get().file
    assert (file.name, file.read()) == ('<b>"piqûre".png', PHOTO)
    assert not HeldChunk.objects.exists()


def test_a_held_file_can_be_replaced_or_left_out(client, refused):
    refused.send(client, location="Shell", file=SimpleUploadedFile("better.png", PHOTO))
    del refused.values["held:file"]
    assert refused.send(client, location="Roof").status_code == 302
    assert Attachment.objects.get().file.name == "better.png"


def test_a_held_file_is_private_and_lasts_a_day(client, refused, manager, pages, tank):
    assert b"no longer held" in refused.send(pages(manager), location="Shell").content
    forget_old()
    assert HeldFile.objects.update(held_at=F("held_at") - timedelta(hours=25)) == 1
    forget_old()
    assert not HeldChunk.objects.exists()
    assert b"no longer held" in refused.send(client, location="Shell").content
    assert not tank.findings.exists()


def test_a_user_s_oldest_files_make_room(db, monkeypatch):
    monkeypatch.setattr(held_files, "MOST_BYTES_PER_USER", 10)
    monkeypatch.setattr(held_files, "CHUNK_BYTES", 3)
    for user_id, name in ((2, "a"), (1, "b"), (1, "c"), (1, "d")):
        last = held_files.hold(user_id, SimpleUploadedFile(name, b"1234"))
    assert sorted(HeldFile.objects.values_list("name", flat=True)) == ["a", "c", "d"]
    with held_files.as_upload(last) as upload:
        assert upload.read() == b"1234"
