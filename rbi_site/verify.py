"""`tankrbi verify PACK.zip`: checks an evidence pack, with no database."""

import argparse
import sys
from collections import defaultdict
from contextlib import closing
from pathlib import Path

from apps.evidence.verify.archive import Archive, Refused
from apps.evidence.verify.checks import PackCheck, read_manifest
from apps.evidence.verify.engines import Engine, EngineFailed
from apps.evidence.verify.outcome import Fault, Outcome, Unrepeated
from apps.evidence.verify.runs import DIFFERS

VERIFIED, FAILED, OTHER_VERSION = 0, 1, 3
DESCRIPTION = """\
Check an evidence pack, with no database: its hashes and change log, each imported
file against what was stored from it, each assessment by running it again, and each
date. Numbers, dates and codes must agree. New fields and wording are only noted.
"""
EXIT_STATUSES = """\
exit status:
  0  verified; any run that could not be repeated is named, and gave no date in force
  1  not verified
  3  no fault was found, but a date in force rests on a run that needs --engine,
     or a result differs and so does numpy or scipy
"""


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
    elif fault.details and fault.what == DIFFERS:
        _say("    No change of version explains this.")


def _show_unrepeated(runs: list[Unrepeated], pack: Path) -> None:
    by_release = defaultdict(list)
    for one in runs:
        versions = one.run.versions
        by_release[versions.get("tankrbi", "?"), one.run.method, one.run.method_version].append(one)
    for (release, method, version), own in by_release.items():
        _say(f"NOT REPEATED  Runs of {method} version {version}, made by tankrbi {release}:")
        by_tank = defaultdict(list)
        for one in own:
            mark = " (gave a date in force)" if one.behind_a_date else ""
            by_tank[one.tag].append(f"{method}-{one.run.id}{mark}")
        for tag, names in by_tank.items():
            _say(f"    {tag}: {', '.join(names)}")
        libraries = ", ".join(f"{name} {number}" for name, number in own[-1].run.versions.items())
        _say(f"    To repeat them, install these in a virtual environment FOLDER: {libraries}.")
        _say(f'    Then run: tankrbi verify "{pack}" --engine FOLDER/bin/tankrbi')


def _conclude(outcome: Outcome, tags: list[str], pack: Path) -> int:
    if outcome.changes:
        changes = ", ".join(sorted(outcome.changes))
        _say(f"NOTE  This release's results have {changes}.")
        _say(f"    That touches {outcome.changed_runs:,} of the runs, but no number, date or code.")
    for note in dict.fromkeys(outcome.notes):
        _say(f"NOTE  {note}")
    _show_unrepeated(outcome.unrepeated, pack)
    _say("Checked " + "; ".join(f"{what}: {count:,}" for what, count in outcome.checked.items()))
    if unexplained := sum(not fault.versions for fault in outcome.faults):
        _say(f"NOT VERIFIED. Faults: {unexplained}.")
        return FAILED
    if outcome.faults:
        _say("NOT VERIFIED. The hashes hold, but these libraries compute otherwise.")
        _say("Install the versions named above, and verify the pack again.")
        return OTHER_VERSION
    if any(one.behind_a_date for one in outcome.unrepeated):
        _say(
            "NOT VERIFIED. All else holds, but a date in force rests on a run that needs --engine."
        )
        return OTHER_VERSION
    _say(f"Verified, but run again only for {', '.join(tags)}." if tags else "Verified.")
    if outcome.unrepeated:
        _say(f"Runs not repeated: {len(outcome.unrepeated):,}. No date in force rests on them.")
    return VERIFIED


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="tankrbi verify",
        description=DESCRIPTION,
        epilog=EXIT_STATUSES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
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
    parser.add_argument(
        "--engine",
        action="append",
        default=[],
        metavar="COMMAND",
        help="the tankrbi of an earlier release, to repeat the runs of its methods' versions, "
        "such as /opt/tankrbi-0.1.0/bin/tankrbi; may be repeated",
    )
    options = parser.parse_args(arguments)
    engines = []
    for command in options.engine:
        try:
            engines.append(Engine(command))
        except EngineFailed as error:
            _say(f"--engine {command} {error}.", error=True)
            return FAILED
    outcome = Outcome(on_fault=_show)
    try:
        with closing(Archive(options.pack)) as archive:
            manifest = read_manifest(archive)
            _say(f"Evidence pack of {manifest.site}, as of {manifest.as_of}")
            _say(f"Head of the change log: entry {manifest.head.sequence}, {manifest.head.sha256}")
            noted_head = (options.head or "").strip().lower()
            PackCheck(archive, manifest, outcome, engines).run(options.tank, noted_head)
    except Refused as error:
        _say(f"{options.pack} was refused. {error}", error=True)
        return FAILED
    return _conclude(outcome, options.tank, options.pack)
