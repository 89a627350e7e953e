"""The one table of Python names that a release had, and where they are now.

By package, each old name and its new one, both relative to that package. A row is either a whole
module, as in "changes": "log.write", or one name, as in "dates:Docket": "dates:DateRules".
"""

MOVED: dict[str, dict[str, str]] = {
}
