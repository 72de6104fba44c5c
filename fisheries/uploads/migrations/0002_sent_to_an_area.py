import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("fisheries", "0004_records_of_areas"),
        ("uploads", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="draft",
            name="area",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="drafts",
                to="fisheries.area",
            ),
        ),
        migrations.AddField(
            model_name="layout",
            name="area",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="layouts",
                to="fisheries.area",
            ),
        ),
        migrations.AlterField(
            model_name="draft",
            name="stock",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="drafts",
                to="fisheries.stock",
            ),
        ),
        migrations.AlterField(
            model_name="layout",
            name="stock",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="layouts",
                to="fisheries.stock",
            ),
        ),
        migrations.AddConstraint(
            model_name="draft",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("stock__isnull", True), ("area__isnull", True), _connector="XOR"
                ),
                name="draft_of_stock_or_area",
            ),
        ),
        migrations.AddConstraint(
            model_name="layout",
            constraint=models.UniqueConstraint(
                fields=("area", "fingerprint"), name="one_area_layout"
            ),
        ),
        migrations.AddConstraint(
            model_name="layout",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("stock__isnull", True), ("area__isnull", True), _connector="XOR"
                ),
                name="layout_of_stock_or_area",
            ),
        ),
    ]
