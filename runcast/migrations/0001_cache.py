from django.db import migrations


class Migration(migrations.Migration):
    """The table of Django's database cache, unlogged so that a throttle never waits for the disk."""

    operations = [
        migrations.RunSQL(
            """
            CREATE UNLOGGED TABLE runcast_cache (
                cache_key varchar(255) PRIMARY KEY,
                value text NOT NULL,
                expires timestamptz NOT NULL
            );
            CREATE INDEX runcast_cache_expires ON runcast_cache (expires);
            """,
            reverse_sql="DROP TABLE runcast_cache",
        )
    ]
