"""Where the catalogues are, for code that runs with no settings too."""

from pathlib import Path

_ROOT = Path(__file__).resolve().parents[3]
# An editable install holds stale copies, so a checkout's come first.
LOCALE_DIR = (_ROOT if (_ROOT / "manage.py").exists() else _ROOT / "rbi_site") / "locale"
