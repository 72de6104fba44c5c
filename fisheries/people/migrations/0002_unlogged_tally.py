from django.db import migrations


class Migration(migrations.Migration):
    """Every API request is counted, and a count lost in a crash is not worth a wait for the disk."""

    dependencies = [("people", "0001_initial")]
    operations = [
        migrations.RunSQL(
            "ALTER TABLE people_tally SET UNLOGGED", "ALTER TABLE people_tally SET LOGGED"
        )
    ]
