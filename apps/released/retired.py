"""Values that a release had and nothing uses now. The table of names leads here."""

# The fields whose text the change log converted. A model now lists them in `message_fields`.
SENTENCES = {("analysis.duedate", "reason"), ("analysis.duedate", "scope")}
