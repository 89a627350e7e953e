import pytest

from apps.core.languages.reader import LANGUAGES, reading
from apps.inspections.readers import ReadError
from apps.inspections.readers.options import FIRST_RULES
from apps.tanks.models import Repair

from .helpers import read


def kinds(words, **options):
    rows = (f"P{number};{word};15/06/2020" for number, word in enumerate(words, 1))
    listed = read("repairs", "|".join(["Tôle;Type;Date", *rows]), **options)
    return [row.kind for row in listed.rows]


def test_the_trade_s_italian_and_french_words_are_read():
    meant = {
        "pezza di riparazione": "patch",
        "Tôle de doublage": "patch",
        "tôles doublantes": "patch",
        "sostituzione della lamiera": "new_plate",
        "remplacement de la tôle": "new_plate",
        "riparazione con saldatura": "weld",
        "rechargement par soudage": "weld",
    }
    assert kinds(meant) == list(meant.values())
    with pytest.raises(ReadError, match="is not a kind of repair"):
        kinds(["tôle de doublage"], rules=FIRST_RULES)


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_kind_is_read_as_the_pages_name_it(language):
    with reading(language):
        labels = list(map(str, Repair.Kind.labels))
    assert kinds(labels) == Repair.Kind.values
