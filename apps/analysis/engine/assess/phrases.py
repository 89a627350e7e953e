"""Short messages that many parts of an assessment share."""

from ..messages import Message, message


def mm_in_words(thickness_mm: float) -> Message:
    return message("assess.thickness", "{thickness_mm:.2f mm}", thickness_mm=thickness_mm)


def metres_in_words(length_m: float) -> Message:
    return message("assess.length", "{length_m:.2f m}", length_m=length_m)


def years_in_words(years: float) -> Message:
    return message("assess.exact_years", "{years:.2f} years", years=years)


def exact_rate_in_words(rate_mm_per_year: float) -> Message:
    """A rate to the four decimals that the working shows."""
    return message(
        "assess.exact_rate", "{rate_mm_per_year:.4f mm} a year", rate_mm_per_year=rate_mm_per_year
    )


def as_sentence(text: str) -> Message:
    """A reason, which has no full stop of its own, as a sentence."""
    return message("assess.sentence", "{text}.", text=text)


def labelled(name: str, text: str) -> Message:
    """A text with the name of the component that it is about."""
    return message("assess.labelled", "{name}: {text}", name=name, text=text)


def owners_value() -> Message:
    """The reason for a minimum thickness that the owner has recorded."""
    return message("assess.owners_value", "the owner's documented value")


def ungraded_warning() -> Message:
    return message(
        "assess.ungraded",
        "Where an inspection's effectiveness is not recorded, the cautious dates take at least the "
        "estimated corrosion rate.",
    )
