"""Put a backup into the database: all of it, or none."""

from pathlib import Path
from zipfile import ZipFile

from django.core.management import call_command
from django.db import DataError, IntegrityError, ProgrammingError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from psycopg import sql

from runcast.backups.archive import (
    CHUNK,
    BackupError,
    Manifest,
    Table,
    check_backup,
    copy_statement,
)
from runcast.backups.automatic import back_up_before
from runcast.backups.tables import PASSING, holds_data, own_tables, stored_columns
from runcast.health import count_workers


def restore(path: Path, *, replace: bool) -> tuple[Manifest, Path | None]:
    """Restore into a fully migrated database. Also returns where any replaced data were saved."""
    manifest = check_backup(path)
    executor = _step_by_step()
    if not {(app, name) for app, name in manifest.migrations} <= set(
        executor.loader.disk_migrations
    ):
        raise BackupError(
            f"{path} was made by a newer Runcast ({manifest.version}); upgrade to restore it."
        )
    if holds_data() and not replace:
        raise BackupError(
            "The database already holds data; add --replace to back them up and overwrite them."
        )
    if count_workers():
        raise BackupError("Runcast is running on this database; stop it before restoring.")

    # Opened first: the file may be the oldest of a series that the next backup thins out.
    with ZipFile(path) as archive:
        saved = back_up_before("restore")
        try:
            with transaction.atomic(durable=True):
                _empty()
                _wind_back(executor, manifest)
                _fill(archive, manifest)
                call_command("migrate", verbosity=0, interactive=False)
        except (DataError, IntegrityError, ProgrammingError) as error:
            cause = str(error).partition("\n")[0]
            raise BackupError(f"{path} cannot be restored ({cause}); nothing changed.") from error
    return manifest, saved


def _step_by_step() -> MigrationExecutor:
    """With no squashed migration, since a backup may have been made partway through one."""
    executor = MigrationExecutor(connection)
    executor.loader = loader = MigrationLoader(connection, replace_migrations=False)
    for key, squashed in loader.replacements.items():
        loader.graph.remove_replacement_node(key, squashed.replaces)
        loader.applied_migrations.pop(key, None)
    return executor


def _empty() -> None:
    tables = ", ".join(map(connection.ops.quote_name, own_tables()))
    with connection.cursor() as cursor:
        cursor.execute(f"TRUNCATE {tables} RESTART IDENTITY")


def _wind_back(executor: MigrationExecutor, manifest: Manifest) -> None:
    """Give the empty tables the shape they had when the backup was made."""
    graph = executor.loader.graph
    order = executor.migration_plan(graph.leaf_nodes(), clean_start=True)
    later = [step for step, _ in order if [step.app_label, step.name] not in manifest.migrations]
    if later:
        executor.migrate([], plan=[(step, True) for step in reversed(later)])


def _fill(archive: ZipFile, manifest: Manifest) -> None:
    if {table.name for table in manifest.tables} != set(own_tables()) - PASSING:
        raise DataError("its tables are not the ones its version had")
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL DEFERRED")  # winding back makes some immediate
    for table in manifest.tables:
        _fill_table(archive, table)
    connection.check_constraints()


def _fill_table(archive: ZipFile, table: Table) -> None:
    statement = copy_statement(table.name, table.columns, sql.SQL("FROM STDIN"))
    sequences = stored_columns(table.name)
    with connection.cursor() as cursor, connection.wrap_database_errors:
        with archive.open(table.member) as member, cursor.copy(statement) as copy:
            while chunk := member.read(CHUNK):
                copy.write(chunk)
        for column, last_id in table.last_ids.items():
            cursor.execute("SELECT setval(%s, %s)", [sequences.get(column), last_id])
        cursor.execute(f"ANALYZE {connection.ops.quote_name(table.name)}")
