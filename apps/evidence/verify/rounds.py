"""Holds the pack's list of visits against the hash that each round was signed with."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator

from apps.inspections.visit_digest import visits_digest

from .imports.common import Row
from .records import ROUND, Entry, Values

IDS = ("tank_id", "wording_id", "inspection_id")


def _visit(row: Row) -> Values:
    ids = {name: int(row[name]) if row[name] else None for name in IDS}
    return ids | {"complete": row["complete"] == "True", "answers": json.loads(row["answers"])}


def logged_rounds(entries: Iterable[Entry]) -> dict[int, Values]:
    return {one.object_id: one.values for one in entries if one.model == ROUND and one.values}


def visit_differences(rows: Iterable[Row], rounds: dict[int, Values]) -> Iterator[str]:
    by_round: dict[int, list[Row]] = defaultdict(list)
    for row in rows:
        by_round[int(row["round_id"])].append(row)
    for pk in sorted(by_round.keys() - rounds.keys()):
        yield f"it has round {pk}, which the change log lacks"
    for pk, logged in rounds.items():
        copies_agree = all(
            (row["walked_on"], row["visited"])
            == (logged["walked_on"], str(bool(row["wording_id"])))
            for row in by_round[pk]
        )
        if not copies_agree or visits_digest(map(_visit, by_round[pk])) != logged["visits_sha256"]:
            yield f"round {pk} of {logged['walked_on']} is not as it was signed"
