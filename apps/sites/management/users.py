from django.core.management import CommandError
from django.db import connection

from ..models import User


def named_user(username: str) -> User:
    if User._meta.db_table not in connection.introspection.table_names():
        raise CommandError("The database is empty. Run `tankrbi serve` or `tankrbi demo` first.")
    user = User.objects.filter(username=username, is_active=True).first()
    if user is None:
        raise CommandError(f"There is no user {username!r}.")
    return user
