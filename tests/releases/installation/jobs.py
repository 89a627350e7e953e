"""Leaves a job of each handler in the queue."""

from apps.analysis.services.queue import ROUNDS_HANDLER
from apps.jobs.models import Job
from apps.jobs.services import enqueue
from rbi_site.demo.restrictions import add_restriction

from . import files


def queue_one_of_each(metric, us, tank):
    """Those that change a tank go to the US site, so the metric site's dates should stand."""
    api, site, engineer = us.engineer, us.site, us.user("engineer")
    # Only the demo queues these three.
    old = api.post(f"tanks/{tank}/surveys/", file=files.floor("U-1", 0.03, "in"), **us.visit(16))
    job = Job.objects.get(pk=old["id"])
    job.handler = "rbi_site.demo.builder.import_only"
    del job.arguments["tank_id"]
    job.save()
    enqueue(site, engineer, "Score the tanks", "rbi_site.demo.evidence.score_tanks", {})
    add_restriction(engineer, site)
    # Only a round of dozens of tanks queues this one.
    enqueue(site, engineer, "Move the routine dates", ROUNDS_HANDLER, {"tank_ids": [tank]})

    us.queue_import("thickness", files.thickness_in(), us.visit(0.1), tank=tank)
    delivery = us.add("deliveries/", tank=tank, file=files.settlement())["id"]
    api.patch(f"deliveries/{delivery}/", details=us.visit(0.3))
    api.post(f"deliveries/{delivery}/commit/")
    api.post(f"tanks/{tank}/surveys/", file=files.floor("U-1", 0.1, "in"), **us.visit(0.2))
    api.post(f"tanks/{tank}/assess/")
    api.post(f"tanks/{tank}/repair-plans/", target_years=10)
    api.post(f"tanks/{tank}/purchases/")
    for work_name in ("priors", "assess-domino", "programmes"):
        api.post(f"sites/{us.id}/{work_name}/")
    metric.auditor.post(f"sites/{metric.id}/log-checks/")
    metric.auditor.post(f"sites/{metric.id}/evidence-packs/")
