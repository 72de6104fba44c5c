"""The tables and columns that areas need. They are filled next, and only then made strict."""

from typing import Any

import django.contrib.postgres.fields
from django.db import migrations, models

SITE_RECORDS = [
    "catcheffort",
    "cwtrecovery",
    "cwtsample",
    "harvest",
    "inspection",
    "sample",
    "survey",
    "tagrecovery",
    "tagrelease",
    "weircount",
]
ROLES: Any = models.CharField(max_length=20)
YEARS: Any = models.PositiveSmallIntegerField()


def own_id() -> tuple[str, Any]:
    return "id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False)


def link(to: str, **options: Any) -> Any:
    return models.ForeignKey(f"fisheries.{to}", models.CASCADE, related_name="+", **options)


def unchecked_link(to: str) -> Any:
    return link(to, null=True, db_constraint=False, db_index=False)


class Migration(migrations.Migration):
    dependencies = [("fisheries", "0001_initial")]
    operations = [
        migrations.CreateModel(
            "Area",
            [
                own_id(),
                ("slug", models.SlugField(max_length=60, unique=True)),
                ("name", models.CharField(max_length=120)),
                ("timezone", models.CharField(max_length=60)),
                ("weeks", models.CharField(max_length=10)),
                ("seasons", models.JSONField()),
                ("newest_date", models.DateField(null=True)),
            ],
        ),
        migrations.CreateModel(
            "SiteUse",
            [
                own_id(),
                ("stock", link("stock")),
                ("site", link("site")),
                ("roles", django.contrib.postgres.fields.ArrayField(ROLES)),
                ("unit", models.CharField(max_length=60)),
                ("upstream", models.BooleanField()),
                ("catchability_changes", django.contrib.postgres.fields.ArrayField(YEARS)),
            ],
        ),
        migrations.CreateModel(
            "FishingSet",
            [
                own_id(),
                ("area", link("area")),
                ("crew", models.CharField(max_length=60)),
                ("set", models.CharField(max_length=20)),
                ("start", models.TimeField(null=True)),
                ("stop", models.TimeField(null=True)),
                ("minutes", models.FloatField(null=True)),
                ("effort", models.FloatField(null=True)),
                ("water_level", models.FloatField(null=True)),
                ("water_temp", models.FloatField(null=True)),
            ],
        ),
        # The keys lead with the stock, which most records are about to lose.
        *(
            migrations.RemoveConstraint(name, f"{name}_key")
            for name in ("cwtsample", "survey", "weircount")
        ),
        migrations.AddField("catcheffort", "fishing_set", link("fishingset", null=True)),
        migrations.AlterField("upload", "stock", link("stock", null=True)),
        migrations.AddField(
            "upload", "stocks", models.ManyToManyField("fisheries.stock", related_name="uploads")
        ),
        *(
            migrations.AddField(name, "area", link("area", null=True))
            for name in ("stock", "site", "upload")
        ),
        *(
            operation
            for name in SITE_RECORDS
            for operation in (
                migrations.AddField(name, "area", unchecked_link("area")),
                migrations.AddField(name, "species", models.CharField(max_length=40, null=True)),
                migrations.AlterField(name, "stock", unchecked_link("stock")),
            )
        ),
    ]
