"""Keep the database's tables at the version of the code."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from runcast.backups.automatic import back_up_before

MIGRATION_LOCK = 0x52554E43  # any number, so long as every process uses the same


def migrate() -> None:
    """Apply what is pending, if anything is."""
    if _is_behind():
        with migrating():
            call_command("migrate", verbosity=0, interactive=False)


@contextmanager
def migrating() -> Iterator[None]:
    """Be the one process that may migrate, with a backup made if there is migrating to do."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
    try:
        if _is_behind() and (saved := back_up_before("migration")):
            print(f"Upgrading the database; it is saved as it was in {saved}.", file=sys.stderr)
        yield
    finally:
        connection.close()  # which frees the lock, whatever state the connection is in


def _is_behind() -> bool:
    loader = MigrationLoader(connection)
    applied = {key for key in loader.applied_migrations if key[0] in loader.migrated_apps}
    if applied - set(loader.disk_migrations):
        raise CommandError("The database was last used by a newer Runcast; upgrade this one.")
    return bool(set(loader.graph.nodes) - applied)
