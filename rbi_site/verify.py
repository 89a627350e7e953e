"""`tankrbi verify PACK.zip`: checks an evidence pack, with no database."""

import argparse
import sys
from contextlib import closing
from pathlib import Path

from apps.evidence.verify.archive import Archive, Refused
from apps.evidence.verify.checks import PackCheck, read_manifest
from apps.evidence.verify.outcome import Fault, Outcome

VERIFIED, FAILED, OTHER_VERSION = 0, 1, 3


def _say(text: str, *, error: bool = False) -> None:
    """The pack's names are a stranger's text: none may steer the terminal or fake a line."""
    stream = sys.stderr if error else sys.stdout
    plain = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
    encoding = stream.encoding or "utf-8"
    print(plain.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)


def _show(fault: Fault) -> None:
    _say(f"{'DIFFERS' if fault.versions else 'FAILED'}  {fault.place} {fault.what}")
    for detail in fault.details:
        _say(f"    {detail}")
    if fault.versions:
        _say(f"    A change of version may explain this: {fault.versions}.")
    elif fault.details:
        _say("    No change of version explains this.")


def _conclude(outcome: Outcome, tags: list[str]) -> int:
    _say("Checked " + "; ".join(f"{what}: {count:,}" for what, count in outcome.checked.items()))
    if unexplained := sum(not fault.versions for fault in outcome.faults):
        _say(f"NOT VERIFIED. Faults: {unexplained}.")
        return FAILED
    if outcome.faults:
        _say("NOT VERIFIED. The hashes hold, but this version computes otherwise.")
        _say("Install the versions named above, and verify the pack again.")
        return OTHER_VERSION
    _say(f"Verified, but run again only for {', '.join(tags)}." if tags else "Verified.")
    return VERIFIED


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="tankrbi verify",
        description="Check an evidence pack's hashes, read its source files again, and run each "
        "assessment again. Exit status: 0 verified; 1 not; 3 differs where versions do too.",
    )
    parser.add_argument("pack", type=Path, metavar="PACK.zip")
    parser.add_argument(
        "--tank", action="append", default=[], metavar="TAG", help="run only this tank again"
    )
    parser.add_argument(
        "--head",
        metavar="SHA256",
        help="a head of the change log that you noted earlier, which this log must hold",
    )
    options = parser.parse_args(arguments)
    outcome = Outcome(on_fault=_show)
    try:
        with closing(Archive(options.pack)) as archive:
            manifest = read_manifest(archive)
            _say(f"Evidence pack of {manifest.site}, as of {manifest.as_of}")
            _say(f"Head of the change log: entry {manifest.head.sequence}, {manifest.head.sha256}")
            noted_head = (options.head or "").strip().lower()
            PackCheck(archive, manifest, outcome).run(options.tank, noted_head)
    except Refused as error:
        _say(f"{options.pack} was refused. {error}", error=True)
        return FAILED
    return _conclude(outcome, options.tank)
