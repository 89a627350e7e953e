from datetime import date

import pytest

from rbi_site.verify import main
from tests.builders import add_survey, pits_mm
from tests.packing import save_zip


@pytest.fixture
def surveyed(engineer, tank):
    """The tank after a survey of 2020 whose deepest pit, on plate P40, is 3 mm."""
    inspection = add_survey(engineer, tank, date(2020, 1, 1), pits_mm(3))
    tank.refresh_from_db()
    return inspection


@pytest.fixture
def files(original):
    """A copy of the module's pack, to be altered."""
    return dict(original)


@pytest.fixture
def verify(tmp_path, capsys):
    """Verifies files under a manifest that is rewritten to match them."""

    def run(files, *options, rewrite=True):
        status = main([save_zip(tmp_path / "pack.zip", files, rewrite_manifest=rewrite), *options])
        return status, "".join(capsys.readouterr())

    return run
