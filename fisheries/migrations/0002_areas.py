"""The tables and columns that areas need. They are filled next, and only then made strict."""

from typing import Any

import django.contrib.postgres.fields
import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import fisheries.models.validators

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


def link(to: str, **options: Any) -> Any:
    return models.ForeignKey(f"fisheries.{to}", models.CASCADE, related_name="+", **options)


def unchecked_link(to: str, **options: Any) -> Any:
    return link(to, db_constraint=False, db_index=False, editable=False, **options)


def as_area_s(name: str) -> list[Any]:
    """The defaults stand only until the next migration."""
    species: Any = models.CharField(max_length=40, editable=False, default="")
    why = "Only where no date can tell one stock of the species from another."
    return [
        migrations.AddField(
            name, "area", unchecked_link("area", default=0), preserve_default=False
        ),
        migrations.AddField(name, "species", species, preserve_default=False),
        migrations.AlterField(name, "stock", unchecked_link("stock", null=True, help_text=why)),
    ]


class Migration(migrations.Migration):
    dependencies = [("fisheries", "0001_initial")]
    operations = [
        migrations.CreateModel(
            name="Area",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("slug", models.SlugField(max_length=60, unique=True, verbose_name="short name")),
                ("name", models.CharField(max_length=120)),
                (
                    "timezone",
                    models.CharField(
                        max_length=60,
                        validators=[fisheries.models.validators.validate_timezone],
                        verbose_name="time zone",
                    ),
                ),
                (
                    "weeks",
                    models.CharField(
                        choices=[
                            ("adfg", "ADF&G: Sunday to Saturday, numbered"),
                            ("dfo", "DFO: Sunday to Saturday, as month/week"),
                            ("monday", "Monday to Sunday, numbered"),
                        ],
                        default="adfg",
                        max_length=10,
                        verbose_name="statistical weeks",
                    ),
                ),
                (
                    "seasons",
                    models.JSONField(
                        default=dict,
                        editable=False,
                        help_text="The years with records, by record kind.",
                    ),
                ),
                ("newest_date", models.DateField(editable=False, null=True)),
            ],
            options={
                "ordering": ["name", "slug"],
            },
        ),
        migrations.CreateModel(
            name="SiteUse",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "stock",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="site_uses",
                        to="fisheries.stock",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="uses",
                        to="fisheries.site",
                    ),
                ),
                (
                    "roles",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(
                            choices=[
                                ("index", "Index of abundance (test fishery)"),
                                ("marking", "Fish are tagged here"),
                                ("recapture", "Fish are inspected for tags here"),
                                ("downstream", "Tags found here leave the experiment"),
                                ("weir", "Weir, tower or sonar"),
                                ("passage", "Fish are counted on their way"),
                                ("survey", "Spawning survey"),
                                ("stray", "Strays spawn here"),
                                ("fishery", "Fishery"),
                            ],
                            max_length=20,
                        ),
                        blank=True,
                        default=list,
                        size=None,
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        blank=True, help_text="The stock group its fish belong to.", max_length=60
                    ),
                ),
                (
                    "upstream",
                    models.BooleanField(
                        default=False,
                        help_text="Fish taken here had already been counted or marked.",
                    ),
                ),
                (
                    "mixed",
                    models.BooleanField(
                        default=False,
                        help_text="Other stocks of the species are counted or caught here too.",
                    ),
                ),
                (
                    "catchability_changes",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.PositiveSmallIntegerField(),
                        blank=True,
                        default=list,
                        help_text="Years in which the gear or the way of fishing changed.",
                        size=None,
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("stock", "site"), name="one_use_per_site")
                ],
            },
        ),
        migrations.CreateModel(
            name="FishingSet",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "area",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="fisheries.area",
                    ),
                ),
                ("crew", models.CharField(blank=True, max_length=60)),
                ("set", models.CharField(blank=True, max_length=20)),
                ("start", models.TimeField(blank=True, null=True)),
                ("stop", models.TimeField(blank=True, null=True)),
                (
                    "minutes",
                    models.FloatField(
                        blank=True,
                        help_text="Time fished.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                    ),
                ),
                (
                    "effort",
                    models.FloatField(
                        blank=True,
                        help_text="Instead of minutes: effort measured the site's own way.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                    ),
                ),
                (
                    "water_level",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(-100000)],
                    ),
                ),
                (
                    "water_temp",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(-10)],
                        verbose_name="water temperature",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("effort__gte", 0), ("minutes__gte", 0)),
                        name="fishingset_not_negative",
                    )
                ],
            },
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
        *(operation for name in SITE_RECORDS for operation in as_area_s(name)),
    ]
