import json
from datetime import timedelta

from django.utils import timezone

from apps.analysis.services.log_check import check_site
from apps.evidence.models import DeletedPack, EvidencePack
from apps.sites.models import FileChunk, StoredFile
from rbi_site.verify import main as verify
from tests.api.client import Rest
from tests.packing import add_small_pack, make_pack, save_zip


def test_a_deleted_pack_is_freed_and_stays_on_record(site, manager, engineer, tmp_path):
    pack = add_small_pack(engineer, site)
    api, path = Rest(manager), f"evidence-packs/{pack.pk}/remove/"
    Rest(engineer).refusal(403, "post", path, {"reason": "Old"})
    assert api.refusal(400, "post", path, {"reason": " "})["field"] == "reason"

    kept = api.act(path, reason="The audit is closed")
    assert (kept["sha256"], kept["deleted_by"]) == (pack.file.sha256, "manager")
    assert Rest(engineer).rows("deleted-packs/") == [kept]
    assert not api.rows("evidence-packs/") and api.get(f"jobs/{pack.job_id}/")["result_url"] is None
    assert not StoredFile.objects.exists() and not FileChunk.objects.exists()
    assert check_site(site).passed

    later = make_pack(manager, site)
    entry = json.loads(later["change-log.jsonl"].splitlines()[-1])
    assert json.loads(entry["after"])["reason"] == "The audit is closed"
    assert not verify([save_zip(tmp_path / "pack.zip", later)])


def test_the_page_deletes_the_packs_made_before_a_day(site, manager, pages):
    *old, new = (add_small_pack(manager, site) for _ in range(3))
    EvidencePack.objects.exclude(pk=new.pk).update(created_at=timezone.now() - timedelta(days=2))
    client, path = pages(manager), f"/sites/{site.pk}/evidence-packs/"
    form = {"made_before": timezone.localdate(), "reason": "Over <ten> years"}

    assert "Deleted 2 packs." in client.post(f"{path}delete/", form, follow=True).text
    assert list(EvidencePack.objects.all()) == [new]
    assert {each.pack_number for each in DeletedPack.objects.all()} == {pack.pk for pack in old}
    assert "No pack was made before that day." in client.post(f"{path}delete/", form).text
    page = client.post(f"/evidence-packs/{new.pk}/delete/", form, follow=True)
    assert "Deleted 1 pack." in page.text
    assert client.get(f"{path}deleted/").text.count("Over &lt;ten&gt; years") == 3
