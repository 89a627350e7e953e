"""An inspection's scope, as what to do and the work that this takes."""

import re
from typing import NamedTuple

from .engine.assess.beyond_inspection import beyond_inspection
from .engine.messages import LIST, Message, joined
from .engine.stored_messages import RELEASED, released_sentence

# A date that release 0.1.0 approved stays in force, with this sentence in its scope.
RELEASED_RIDDLE = re.compile(
    r"No grade keeps risk (?P<goal>[^:]+): grade A, with the thickness restored, "
    r"holds it for (?P<years>[\d.]+) years\. ?(?P<work>.*)",
    re.DOTALL,
)


class Advice(NamedTuple):
    action: str
    work: str = ""


def advice_in(scope: str) -> Advice:
    if isinstance(scope, Message) and scope.code == LIST and scope.arguments["items"]:
        action, *rest = scope.arguments["items"]
        return Advice(action, joined(rest, " "))
    if isinstance(scope, Message) and scope.code == "finding.leak_scope":
        return Advice(Message(scope.code, scope.template, {"scope": ""}), scope.arguments["scope"])
    if found := RELEASED_RIDDLE.fullmatch(scope):
        work = found["work"]
        if isinstance(scope, Message) and scope.code == RELEASED:
            work = released_sentence(work, scope.arguments["typed"])
        return Advice(beyond_inspection(found["goal"], float(found["years"])), work)
    return Advice(scope)
