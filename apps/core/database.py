from django.apps import apps
from django.db import connection
from django.db.migrations.executor import MigrationExecutor


def migrations_wait() -> bool:
    """Whether the database is new, or still that of an earlier release."""
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def is_empty() -> bool:
    return not connection.introspection.table_names()


def create_tables() -> None:
    """Gives an empty database today's tables, many times faster than replaying the migrations.

    No migration may therefore add rows to an empty database, or anything that models do not state.
    """
    executor = MigrationExecutor(connection)
    executor.recorder.ensure_schema()
    with connection.schema_editor() as editor:
        for model in apps.get_models():
            if model._meta.can_migrate(connection):
                editor.create_model(model)
        for app, name in sorted(executor.loader.graph.nodes):
            executor.recorder.record_applied(app, name)
