"""People's names as the change log recorded them. An account may be renamed; the log stays."""

import json

from django.db.models import Model, QuerySet

from apps.sites.models import Change, Membership


class People:
    def __init__(self, entries: QuerySet[Change]) -> None:
        self._entries = entries
        self._signatures: dict[str, dict[tuple[int, str], str]] = {}
        self._usernames: dict[int, str] = {}

    def who(self, record: Model, act: str) -> str:
        """The person in the record's field `<act>_by`, under the name that they bore then."""
        user_id = getattr(record, f"{act}_by_id")
        if user_id is None:
            return ""
        model = record._meta.label_lower
        if model not in self._signatures:
            self._signatures[model] = self._signatures_on(model)
        return self._signatures[model].get((record.pk, act)) or self.username(user_id)

    def _signatures_on(self, model: str) -> dict[tuple[int, str], str]:
        names = {}
        columns = ("object_id", "actor_id", "actor_name", "before", "after")
        entries = self._entries.filter(model=model).values_list(*columns)
        for pk, actor_id, username, before_json, after_json in entries.iterator():
            before, after = json.loads(before_json or "{}"), json.loads(after_json or "{}")
            for act in (key.removesuffix("_by_id") for key in after if key.endswith("_by_id")):
                marks = (f"{act}_by_id", f"{act}_at")
                if any(before.get(mark) != after.get(mark) for mark in marks):
                    is_own = after[f"{act}_by_id"] == actor_id
                    names[pk, act] = after.get("signed_as", username) if is_own else ""
        return names

    def username(self, user_id: int) -> str:
        """As the log last gave it."""
        if user_id not in self._usernames:
            acted = self._entries.filter(actor=user_id).values_list("actor_name", flat=True)
            self._usernames[user_id] = acted.last() or self._member_name(user_id)
        return self._usernames[user_id]

    def _member_name(self, user_id: int) -> str:
        members = self._entries.filter(model=Membership._meta.label_lower).exclude(after="")
        for name, after in members.reverse().values_list("object_name", "after"):
            if json.loads(after)["user_id"] == user_id:
                return name
        return f"#{user_id}"
