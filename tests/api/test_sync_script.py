import io
import json
import os
import re
import subprocess
import sys

from django.conf import settings

from apps.sites.credentials import create_token
from tests.approving import edit
from tests.builders import due, run_jobs

[SCRIPT] = re.findall(
    r"```python\n(.*?)```", (settings.DOCS_DIR / "api.md").read_text("utf-8"), re.S
)


def test_the_manual_s_script(live_server, transactional_db, engineer, site, tank, tmp_path):
    facts = {"product": "Diesel", "built_on": "2000-01-01", "name": "Réservoir Süd"}
    equipment = [{**facts, "tag": f"T-{n}", "equipment_number": f"000{n}"} for n in (1, 2)]
    store = tmp_path / "maintenance.json"
    system = {"equipment": equipment, "orders": {}, "bookmark": "0"}
    store.write_text(json.dumps(system, ensure_ascii=False), "utf-8-sig")
    # No installed package, and a system whose own encoding is not UTF-8.
    bare_python = [sys.executable, "-S", "-X", "utf8=0", "-c"]
    environment = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0"}
    arguments = [live_server.url, create_token(engineer, "SAP"), str(site.pk), store]

    def sync():
        subprocess.run([*bare_python, SCRIPT, *arguments], check=True, env=environment)
        run_jobs()
        orders = json.loads(store.read_text("utf-8"))["orders"].values()
        return {order["equipment"]: order["due_on"] for order in orders if order["wanted"]}

    assert sync() == {}
    added = site.tanks.get(tag="T-2")
    assert added.name == "Réservoir Süd"
    assert sync() == {"0001": str(due(tank).due_on), "0002": str(due(added).due_on)}
    assert tank.work_orders.get().number.startswith("400000")

    before = due(tank).due_on
    edit(engineer, tank, temperature_c=80)
    edit(engineer, added, status="retired")
    assert due(tank).due_on < before
    assert sync() == {"0001": str(due(tank).due_on)}
    assert (site.tanks.count(), tank.work_orders.count()) == (2, 1)


def test_the_script_sends_a_hundred_rows_at_a_time(tmp_path, monkeypatch):
    store, sizes = tmp_path / "maintenance.json", []
    equipment = [{"tag": f"T-{number}", "product": "Diesel"} for number in range(250)]
    store.write_text(json.dumps({"equipment": equipment, "orders": {}, "bookmark": "0"}))

    def answer(request, timeout):
        if request.data:
            sizes.append(len(json.loads(request.data)))
        rows = [{"name": "Diesel", "id": 1}] if "products" in request.full_url else []
        page = {"results": rows, "removed": [], "bookmark": "1", "next": None}
        return io.StringIO(json.dumps(page))

    monkeypatch.setattr("urllib.request.urlopen", answer)
    monkeypatch.setattr(sys, "argv", ["sync.py", "http://127.0.0.1", "token", "1", str(store)])
    exec(SCRIPT, {})
    assert sizes == [100, 100, 50]
