"""Writes the .po files, and compiles them."""

from difflib import get_close_matches
from pathlib import Path

import polib

from .extract import ROOT, Source

PLURAL_RULES = {"it": "nplurals=2; plural=(n != 1);", "fr": "nplurals=2; plural=(n > 1);"}


def path_of(language: str, domain: str, folder: Path = ROOT / "locale") -> Path:
    return folder / language / "LC_MESSAGES" / f"{domain}.po"


def source_of(entry: polib.POEntry, domain: str) -> Source:
    return Source(domain, entry.msgid, entry.msgctxt, entry.msgid_plural or None)


def read(path: Path) -> dict[Source, polib.POEntry]:
    entries = polib.pofile(str(path), encoding="utf-8") if path.exists() else []
    return {source_of(entry, path.stem): entry for entry in entries if not entry.obsolete}


def _reworded(source: Source, gone: dict[Source, polib.POEntry]) -> polib.POEntry | None:
    alike = {
        each.text: entry
        for each, entry in gone.items()
        if each.context == source.context and bool(each.plural) == bool(source.plural)
    }
    nearest = get_close_matches(source.text, alike, n=1, cutoff=0 if source.context else 0.7)
    return alike[nearest[0]] if nearest else None


def update(path: Path, language: str, sources: dict[Source, list[str]]) -> None:
    """Keeps what is translated. A reworded text gets its old translation, marked fuzzy."""
    old = read(path)
    gone = {key: entry for key, entry in old.items() if key not in sources and entry.translated()}
    catalogue = polib.POFile(wrapwidth=0)
    catalogue.metadata = {
        "Project-Id-Version": "tankrbi",
        "Language": language,
        "MIME-Version": "1.0",
        "Content-Type": "text/plain; charset=UTF-8",
        "Content-Transfer-Encoding": "8bit",
        "Plural-Forms": PLURAL_RULES[language],
    }
    for source, files in sources.items():
        if source.domain != path.stem:
            continue
        entry = polib.POEntry(msgid=source.text, msgctxt=source.context)
        entry.occurrences = [(name, "") for name in files]
        if source.plural:
            entry.msgid_plural, entry.msgstr_plural = source.plural, {0: "", 1: ""}
        before = old[source] if source in old else _reworded(source, gone)
        if before is not None:
            entry.msgstr, entry.msgstr_plural = before.msgstr, before.msgstr_plural
            entry.tcomment = before.tcomment
            entry.flags = ["fuzzy"] if before.fuzzy or source not in old else []
        catalogue.append(entry)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(str(catalogue), encoding="utf-8", newline="\n")
    path.with_suffix(".mo").write_bytes(catalogue.to_binary())
