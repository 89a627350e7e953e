"""A file that release 0.1.0 imported is read for ever as it was read then."""

import hashlib
import json

from apps.inspections.readers import ReadOptions
from apps.inspections.readers.words.vocabulary import MEANINGS, UNIT_OF_WORD
from tests.inspections.readers import first_rules


def test_the_first_rules_give_what_that_release_gave():
    frozen = json.loads((first_rules.HERE / "first_rules.json").read_text())
    contents = dict(first_rules.files())
    for name, entry in frozen.items():
        kind, digest = entry.split()
        assert first_rules.digest(kind, contents[name], rules=1) == digest, name


def test_the_first_vocabulary_is_that_releases():
    """New words belong in words/added.py."""
    words = sorted((word, sorted(meanings)) for word, meanings in MEANINGS.items())
    listing = json.dumps([words, sorted(UNIT_OF_WORD.items())])
    assert hashlib.sha256(listing.encode()).hexdigest()[:10] == "33baac4dfe"


def test_stored_options_name_their_rules():
    assert ReadOptions.stored({"unit": "mm"}).first_rules
    assert not ReadOptions().first_rules
    assert ReadOptions.stored(ReadOptions(unit="mm").recorded()) == ReadOptions(unit="mm")
