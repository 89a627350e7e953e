"""python -m catalogues {update,check}"""

import argparse
import sys

from .check import problems
from .extract import DOMAINS, ROOT, extract
from .files import PLURAL_RULES, path_of, update


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m catalogues")
    parser.add_argument("action", choices=("update", "check"), help="update also compiles")
    parser.add_argument("--language", choices=list(PLURAL_RULES), help="only this one")
    parser.add_argument("--show", type=int, default=20, help="problems listed for each file")
    options = parser.parse_args()
    sources = extract()
    failed = False
    for language in [options.language] if options.language else PLURAL_RULES:
        for domain in DOMAINS:
            path = path_of(language, domain)
            if options.action == "update":
                update(path, language, sources)
            found = list(problems(path, sources))
            print(f"{path.relative_to(ROOT)}: {len(found) or 'no'} problems")
            for problem in found[: options.show]:
                print(f"  {problem}")
            failed |= bool(found)
    return int(failed and options.action == "check")


if __name__ == "__main__":
    sys.exit(main())
