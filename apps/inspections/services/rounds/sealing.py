"""Holds the stored visits against the hash that their round was signed with."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from apps.sites.models import Site

from ...models import Round, Visit
from ...visit_digest import SEALED, visits_digest


def altered_rounds(site: Site) -> Iterator[Round]:
    # Rounds first: one that is signed meanwhile is left to the next check.
    rounds = list(site.rounds.order_by("pk"))
    visits: dict[int, list[Any]] = defaultdict(list)
    for visit in Visit.objects.filter(round__site=site).values("round_id", *SEALED).iterator():
        visits[visit["round_id"]].append(visit)
    return (walk for walk in rounds if visits_digest(visits[walk.pk]) != walk.visits_sha256)
