"""The backup file: writing one, and checking one."""

import json
import os
import tempfile
import zlib
from dataclasses import asdict, dataclass
from importlib.metadata import version
from pathlib import Path
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from django.core.management import CommandError
from django.db import connection, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone
from psycopg import sql

from runcast.backups.tables import BUILT_IN, PASSING, own_tables, stored_columns

MANIFEST = "runcast-backup.json"
FORMAT = 1
CHUNK = 2**20
# What zipfile and json raise on spoilt bytes, which depends on where they fall.
DAMAGE = (BadZipFile, EOFError, KeyError, OSError, RuntimeError, TypeError, ValueError, zlib.error)


class BackupError(CommandError):
    """A backup could not be made or used."""


@dataclass(frozen=True)
class Table:
    name: str
    columns: list[str]
    rows: int
    last_ids: dict[str, int | None]  # so that a deleted row's id is never given out again

    @property
    def member(self) -> str:
        return _member(self.name)


@dataclass(frozen=True)
class Manifest:
    format: int
    version: str
    made_at: str
    migrations: list[list[str]]
    tables: list[Table]

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables if table.name not in BUILT_IN)


def write_backup(path: Path) -> Manifest:
    """Save one instant of the database. The file appears only when complete and read back."""
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.", suffix=".draft")
    draft = Path(name)
    try:
        with os.fdopen(descriptor, "wb") as file:
            with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as archive:
                _save_database(archive)
            file.flush()
            os.fsync(file.fileno())
        manifest = check_backup(draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    return manifest


def check_backup(path: Path) -> Manifest:
    """Read the whole file against its checksums and its manifest."""
    with path.open("rb") as file:
        try:
            with ZipFile(file) as archive:
                fields = json.loads(archive.read(MANIFEST))
                if fields["format"] > FORMAT:
                    raise BackupError(f"{path} was made by a newer Runcast; upgrade to restore it.")
                manifest = Manifest(**fields | {"tables": [Table(**t) for t in fields["tables"]]})
                for table in manifest.tables:
                    if _count_lines(archive, table.member) != table.rows:
                        raise ValueError(table.name)
        except DAMAGE as error:
            raise BackupError(f"{path} is damaged, or is not a Runcast backup.") from error
    return manifest


def copy_statement(table: str, columns: list[str], direction: sql.SQL) -> sql.Composed:
    names = sql.SQL(", ").join(map(sql.Identifier, columns))
    return sql.SQL("COPY {} ({}) {}").format(sql.Identifier(table), names, direction)


def _save_database(archive: ZipFile) -> None:
    with transaction.atomic(durable=True), connection.cursor() as cursor:
        cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        cursor.execute("SET LOCAL datestyle = ISO; SET LOCAL extra_float_digits = 3")
        manifest = Manifest(
            format=FORMAT,
            version=version("runcast"),
            made_at=timezone.now().isoformat(timespec="seconds"),
            migrations=sorted(map(list, MigrationRecorder(connection).applied_migrations())),
            tables=[_save_table(archive, name) for name in own_tables() if name not in PASSING],
        )
    archive.writestr(MANIFEST, json.dumps(asdict(manifest), indent=1))


def _save_table(archive: ZipFile, name: str) -> Table:
    columns = stored_columns(name)
    with connection.cursor() as cursor, connection.wrap_database_errors:
        with (
            archive.open(_member(name), "w", force_zip64=True) as member,
            cursor.copy(copy_statement(name, list(columns), sql.SQL("TO STDOUT"))) as copy,
        ):
            for row in copy:
                member.write(row)
        rows = cursor.rowcount
        last_ids = {}
        for column, sequence in columns.items():
            if sequence:
                cursor.execute("SELECT pg_sequence_last_value(%s)", [sequence])
                last_ids[column] = cursor.fetchone()[0]
    return Table(name, list(columns), rows, last_ids)


def _count_lines(archive: ZipFile, member: str) -> int:
    with archive.open(member) as file:
        return sum(chunk.count(b"\n") for chunk in iter(lambda: file.read(CHUNK), b""))


def _member(table: str) -> str:
    return f"tables/{table}.tsv"
