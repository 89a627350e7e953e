import pytest

from apps.analysis.engine.registry import get_method
from rbi_site import verify
from tests.releases.folders import RELEASES, read_json

PACKS = [path for release in RELEASES for path in sorted(release.glob("pack-*.zip"))]


@pytest.mark.parametrize("pack", PACKS, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_released_pack_verifies(pack, capsys):
    """Once `assess` is raised, the runs behind the pack's dates may need their own release."""
    frozen_version = read_json(pack.parent / "calc/assess.json.xz")["version"]
    allowed = {verify.VERIFIED}
    if get_method("assess").version > frozen_version:
        allowed.add(verify.OTHER_VERSION)
    status = verify.main([str(pack)])
    output = capsys.readouterr().out
    assert "FAILED" not in output
    assert status in allowed, output
