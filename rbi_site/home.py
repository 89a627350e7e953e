"""The folder in which the embedded default keeps its database and its secret key."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured
from platformdirs import user_data_path


def home_folder() -> Path:
    folder = Path(os.environ.get("TANKRBI_HOME") or user_data_path("tankrbi")).expanduser()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        text = f"TANKRBI_HOME must be a folder that can be written, and {folder} is not"
        raise ImproperlyConfigured(f"{text}: {error.strerror}.") from None
    return folder.resolve()


def stored_secret_key(folder: Path) -> str:
    path = folder / "secret_key"
    if not path.exists():
        # Linking a finished file lets processes that start together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text()
