import json
import re
import subprocess
import sys

from django.conf import settings

from apps.sites.credentials import create_token
from tests.approving import edit
from tests.builders import due, run_jobs

[SCRIPT] = re.findall(r"```python\n(.*?)```", (settings.DOCS_DIR / "api.md").read_text(), re.S)


def test_the_manual_s_script(live_server, transactional_db, engineer, site, tank, tmp_path):
    facts = {"product": "Diesel", "built_on": "2000-01-01"}
    equipment = [{**facts, "tag": f"T-{n}", "equipment_number": f"000{n}"} for n in (1, 2)]
    store = tmp_path / "maintenance.json"
    store.write_text(json.dumps({"equipment": equipment, "orders": {}, "bookmark": "0"}))
    arguments = [live_server.url, create_token(engineer, "SAP"), str(site.pk), store]

    def sync():
        subprocess.run([sys.executable, "-c", SCRIPT, *arguments], check=True)
        run_jobs()
        orders = json.loads(store.read_text())["orders"].values()
        return {order["equipment"]: order["due_on"] for order in orders if order["wanted"]}

    assert sync() == {}
    added = site.tanks.get(tag="T-2")
    assert sync() == {"0001": str(due(tank).due_on), "0002": str(due(added).due_on)}
    assert tank.work_orders.get().number.startswith("400000")

    before = due(tank).due_on
    edit(engineer, tank, temperature_c=80)
    edit(engineer, added, status="retired")
    assert due(tank).due_on < before
    assert sync() == {"0001": str(due(tank).due_on)}
    assert (site.tanks.count(), tank.work_orders.count()) == (2, 1)
