from django.db import migrations


class Migration(migrations.Migration):
    """The cache of drawn pages. Unlogged, as whatever a crash takes from it is drawn again."""

    dependencies = [("runcast", "0001_cache")]
    operations = [
        migrations.RunSQL(
            """
            CREATE UNLOGGED TABLE runcast_drawings (
                cache_key varchar(255) PRIMARY KEY,
                value text NOT NULL,
                expires timestamptz NOT NULL
            );
            CREATE INDEX runcast_drawings_expires ON runcast_drawings (expires);
            """,
            reverse_sql="DROP TABLE runcast_drawings",
        )
    ]
