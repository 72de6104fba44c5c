"""Each stock becomes an area of one, with the same slug and id. No record changes its id."""

from importlib import import_module

from django.apps.registry import Apps
from django.core.management.color import no_style
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

from fisheries.species import species_key

SITE_RECORDS = import_module("fisheries.migrations.0002_areas").SITE_RECORDS
WIRE_TAGS = ("cwtrecovery", "cwtsample")
SET = 'crew, "set", start, stop, minutes, effort, water_level, water_temp'
USE = "roles, unit, upstream, catchability_changes"
STATEMENTS = [
    "INSERT INTO fisheries_area (id, slug, name, timezone, weeks, seasons, newest_date)"
    " SELECT id, slug, name, timezone, weeks,"
    "  seasons - 'runs' - 'returns_by_age' - 'cwt_releases', newest_date FROM fisheries_stock",
    "UPDATE fisheries_stock SET area_id = id",
    "UPDATE fisheries_site SET area_id = stock_id",
    f"INSERT INTO fisheries_siteuse (stock_id, site_id, mixed, {USE})"
    f" SELECT stock_id, id, FALSE, {USE} FROM fisheries_site ORDER BY id",
    "UPDATE fisheries_upload SET area_id = stock_id",
    "INSERT INTO fisheries_upload_stocks (upload_id, stock_id)"
    " SELECT id, stock_id FROM fisheries_upload",
    f"INSERT INTO fisheries_fishingset (id, area_id, {SET})"
    f" SELECT id, stock_id, {SET} FROM fisheries_catcheffort",
    "UPDATE fisheries_catcheffort SET fishing_set_id = id",
]


def make_areas(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    stocks = dict(apps.get_model("fisheries", "Stock").objects.values_list("id", "species"))
    species = [list(stocks), [species_key(name) for name in stocks.values()]]
    numbered = [apps.get_model("fisheries", name) for name in ("Area", "FishingSet")]
    with editor.connection.cursor() as cursor:
        for statement in STATEMENTS:
            cursor.execute(statement)
        for name in SITE_RECORDS:
            keeps_stock = "TRUE" if name in WIRE_TAGS else "date IS NULL"
            cursor.execute(
                f"UPDATE fisheries_{name} SET area_id = stock_id, species = known.key,"
                f" stock_id = CASE WHEN {keeps_stock} THEN stock_id END"
                " FROM unnest(%s::bigint[], %s::text[]) AS known (stock, key)"
                " WHERE known.stock = stock_id",
                species,
            )
        for statement in editor.connection.ops.sequence_reset_sql(no_style(), numbered):
            cursor.execute(statement)
    # A restore alters these tables next, in the same transaction, which no waiting check allows.
    editor.connection.check_constraints()


def refuse_unless_empty(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    """A restore winds empty tables back. Areas themselves cannot be taken apart."""
    if apps.get_model("fisheries", "Area").objects.exists():
        raise RuntimeError("Areas cannot be undone; restore a backup made before the upgrade.")


class Migration(migrations.Migration):
    dependencies = [("fisheries", "0002_areas")]
    operations = [migrations.RunPython(make_areas, refuse_unless_empty)]
