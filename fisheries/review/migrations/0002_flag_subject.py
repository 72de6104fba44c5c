from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("review", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="flag",
            name="subject",
            field=models.CharField(
                default="",
                help_text="The same for each stock that has this doubt about a shared record or set.",
                max_length=140,
            ),
        ),
    ]
