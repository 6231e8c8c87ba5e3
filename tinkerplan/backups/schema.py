"""Which tables a release has, and taking the database from one release to another."""

from collections.abc import Collection
from typing import Any

from django.apps import apps
from django.contrib.contenttypes.models import ContentType
from django.core.management.sql import emit_post_migrate_signal, emit_pre_migrate_signal
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

Migration = tuple[str, str]
Models = dict[str, type[Model]]


def applied() -> set[Migration]:
    return set(MigrationRecorder(connection).applied_migrations())


def unknown(migrations: Collection[Migration]) -> list[str]:
    on_disk = MigrationLoader(None).disk_migrations
    known = set(on_disk).union(*(map(tuple, each.replaces) for each in on_disk.values()))
    return sorted(".".join(each) for each in migrations if each not in known)


def models_after(migrations: Collection[Migration]) -> Models:
    """By table, with the columns that they had then."""
    loader = MigrationLoader(connection)
    nodes = [node for node in loader.graph.nodes if node in migrations]
    if len(nodes) == len(loader.graph.nodes):
        return current_models()
    return _by_table(loader.project_state(nodes).apps) if nodes else {}


def current_models() -> Models:
    return _by_table(apps)


def _by_table(registry: Any) -> Models:
    models = registry.get_models(include_auto_created=True)
    found = {m._meta.db_table: m for m in models if m._meta.managed and not m._meta.proxy}
    return dict(sorted(found.items()))


def drop_tables() -> None:
    """Also those of a newer release, so that an upgrade can be taken back. Others' tables stay."""
    starts = tuple(f"{app}_" for app, _name in applied())
    own = {*current_models(), MigrationRecorder.Migration._meta.db_table}
    cascade = " CASCADE" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            if table in own or table.startswith(starts):
                cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)}{cascade}")


def migrate_to(migrations: Collection[Migration]) -> None:
    executor = MigrationExecutor(connection, _settle)
    done = executor.loader.applied_migrations
    if targets := [n for n in executor.loader.graph.nodes if n in migrations and n not in done]:
        executor.migrate(targets, _forwards(executor, targets))


def migrate_on() -> int:
    """As `migrate` would, but fit to run in a transaction. Returns how many it applied."""
    ContentType.objects.clear_cache()
    executor = MigrationExecutor(connection, _settle)
    targets = executor.loader.graph.leaf_nodes()
    if plan := _forwards(executor, targets):
        emit_pre_migrate_signal(0, False, connection.alias, plan=plan, apps=apps)
        executor.migrate(targets, plan)
        emit_post_migrate_signal(0, False, connection.alias, plan=plan, apps=apps)
    return len(plan)


def _forwards(executor: MigrationExecutor, targets: list[Migration]) -> list[tuple[Any, bool]]:
    """Django's own plan goes backwards from a target that an earlier target has passed."""
    graph, done = executor.loader.graph, executor.loader.applied_migrations
    needed = dict.fromkeys(node for target in targets for node in graph.forwards_plan(target))
    return [(graph.nodes[node], False) for node in needed if node not in done]


def _settle(action: str, *details: object) -> None:
    # PostgreSQL alters no table that has checks pending, and here no commit runs them.
    if action == "apply_success" and connection.vendor == "postgresql":
        connection.check_constraints()
