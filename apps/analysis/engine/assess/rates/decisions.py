"""Shows among an assessment's inputs what an engineer decided about a component's rates."""

from ...messages import message
from ..inputs import Course, FloorZone, Roof
from ..ledger import Ledger

TERMS = {
    "long_term": message("rates.long_term", "the long-term rate"),
    "short_term": message("rates.short_term", "the short-term rate"),
}


def note_decisions(name: str, part: FloorZone | Course | Roof, ledger: Ledger) -> None:
    note = message("rates.decided", "An engineer's decision, which a manager approved")
    if part.governing_rate:
        label = message("rates.governing_of", "{name}: governing rate", name=name)
        ledger.source(label, TERMS[part.governing_rate], "recorded", note)
    for survey in part.surveys:
        if not survey.comparable:
            day = survey.inspected_on
            label = message("rates.survey_of", "{name}: survey of {day}", name=name, day=day)
            value = message("rates.not_comparable", "not comparable")
            ledger.source(label, value, "recorded", note)
