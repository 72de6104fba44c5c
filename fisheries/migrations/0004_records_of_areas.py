"""Make the new columns strict, drop those that have moved, and add the new kinds."""

import django.contrib.postgres.fields
import django.core.validators
import django.db.models.deletion
import django.db.models.functions.datetime
import django.db.models.lookups
from django.conf import settings
from django.db import migrations, models

import fisheries.models.validators


class Migration(migrations.Migration):
    dependencies = [
        ("fisheries", "0003_an_area_for_each_stock"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AlterModelOptions(
            name="goal",
            options={"ordering": ["from_year", "id"]},
        ),
        migrations.RemoveConstraint(
            model_name="catcheffort",
            name="catcheffort_not_negative",
        ),
        migrations.RemoveConstraint(
            model_name="catcheffort",
            name="catch_needs_effort",
        ),
        migrations.RemoveConstraint(
            model_name="goal",
            name="one_goal_per_year",
        ),
        migrations.RemoveConstraint(
            model_name="harvest",
            name="harvest_not_negative",
        ),
        migrations.RemoveConstraint(
            model_name="site",
            name="one_site_per_slug",
        ),
        migrations.RemoveConstraint(
            model_name="upload",
            name="one_receipt",
        ),
        migrations.RemoveConstraint(
            model_name="weircount",
            name="weircount_adipose_clipped_within_count",
        ),
        migrations.RemoveIndex(
            model_name="catcheffort",
            name="catcheffort_season",
        ),
        migrations.RemoveIndex(
            model_name="cwtrecovery",
            name="cwtrecovery_season",
        ),
        migrations.RemoveIndex(
            model_name="cwtsample",
            name="cwtsample_season",
        ),
        migrations.RemoveIndex(
            model_name="harvest",
            name="harvest_season",
        ),
        migrations.RemoveIndex(
            model_name="inspection",
            name="inspection_season",
        ),
        migrations.RemoveIndex(
            model_name="sample",
            name="sample_season",
        ),
        migrations.RemoveIndex(
            model_name="survey",
            name="survey_season",
        ),
        migrations.RemoveIndex(
            model_name="tagrecovery",
            name="tagrecovery_season",
        ),
        migrations.RemoveIndex(
            model_name="tagrelease",
            name="tagrelease_season",
        ),
        migrations.RemoveField(
            model_name="catcheffort",
            name="crew",
        ),
        migrations.RemoveField(
            model_name="catcheffort",
            name="effort",
        ),
        migrations.RemoveField(
            model_name="catcheffort",
            name="minutes",
        ),
        migrations.RemoveField(
            model_name="catcheffort",
            name="set",
        ),
        migrations.RemoveField(
            model_name="catcheffort",
            name="start",
        ),
        migrations.RemoveField(
            model_name="catcheffort",
            name="stop",
        ),
        migrations.RemoveField(
            model_name="catcheffort",
            name="water_level",
        ),
        migrations.RemoveField(
            model_name="catcheffort",
            name="water_temp",
        ),
        migrations.RemoveField(
            model_name="site",
            name="catchability_changes",
        ),
        migrations.RemoveField(
            model_name="site",
            name="roles",
        ),
        migrations.RemoveField(
            model_name="site",
            name="stock",
        ),
        migrations.RemoveField(
            model_name="site",
            name="unit",
        ),
        migrations.RemoveField(
            model_name="site",
            name="upstream",
        ),
        migrations.AddField(
            model_name="goal",
            name="site",
            field=models.ForeignKey(
                blank=True,
                help_text="The weir whose river it is for. Empty for the whole stock.",
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="fisheries.site",
            ),
        ),
        migrations.AddField(
            model_name="harvest",
            name="effort",
            field=models.FloatField(
                blank=True,
                help_text="Boats or trips.",
                null=True,
                validators=[django.core.validators.MinValueValidator(0)],
            ),
        ),
        migrations.AddField(
            model_name="harvest",
            name="released",
            field=models.PositiveIntegerField(
                blank=True, help_text="Caught and let go. Not part of the count.", null=True
            ),
        ),
        migrations.AddField(
            model_name="site",
            name="part_of",
            field=models.ForeignKey(
                blank=True,
                help_text="The site that this is a stratum of.",
                null=True,
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="strata",
                to="fisheries.site",
            ),
        ),
        migrations.AddField(
            model_name="stock",
            name="manages",
            field=models.CharField(
                blank=True, choices=[("unclipped", "Only fish with an adipose fin")], max_length=10
            ),
        ),
        migrations.AddField(
            model_name="stock",
            name="season",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.CharField(max_length=20),
                blank=True,
                default=list,
                help_text="Its first and last day, as MM-DD. Empty for the calendar year.",
                size=None,
                validators=[fisheries.models.validators.validate_season],
            ),
        ),
        migrations.AddField(
            model_name="stock",
            name="season_named_for",
            field=models.CharField(
                choices=[
                    ("end", "The year in which it ends"),
                    ("start", "The year in which it starts"),
                ],
                default="end",
                max_length=5,
            ),
        ),
        migrations.AddField(
            model_name="weircount",
            name="jacks",
            field=models.IntegerField(
                blank=True,
                help_text="Not part of the count.",
                null=True,
                validators=[django.core.validators.MinValueValidator(-2000000000)],
            ),
        ),
        migrations.AlterField(
            model_name="catcheffort",
            name="fishing_set",
            field=models.ForeignKey(
                editable=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="fisheries.fishingset",
            ),
        ),
        migrations.AlterField(
            model_name="site",
            name="area",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="sites",
                to="fisheries.area",
            ),
        ),
        migrations.AlterField(
            model_name="stock",
            name="area",
            field=models.ForeignKey(
                editable=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="stocks",
                to="fisheries.area",
            ),
        ),
        migrations.AlterField(
            model_name="upload",
            name="area",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="uploads",
                to="fisheries.area",
            ),
        ),
        migrations.AlterField(
            model_name="upload",
            name="stock",
            field=models.ForeignKey(
                help_text="Empty when it was sent to the area.",
                null=True,
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="sent_uploads",
                to="fisheries.stock",
            ),
        ),
        migrations.AlterField(
            model_name="upload",
            name="stocks",
            field=models.ManyToManyField(
                help_text="Those that it was sent to, or that see its records.",
                related_name="uploads",
                to="fisheries.stock",
            ),
        ),
        migrations.AlterField(
            model_name="weircount",
            name="count",
            field=models.IntegerField(
                blank=True,
                help_text="Empty when the day was not counted.",
                null=True,
                validators=[django.core.validators.MinValueValidator(-2000000000)],
            ),
        ),
        migrations.AddIndex(
            model_name="catcheffort",
            index=models.Index(
                fields=["area", "species", "year", "date"], name="catcheffort_season"
            ),
        ),
        migrations.AddIndex(
            model_name="cwtrecovery",
            index=models.Index(
                fields=["area", "species", "year", "date"], name="cwtrecovery_season"
            ),
        ),
        migrations.AddIndex(
            model_name="cwtsample",
            index=models.Index(fields=["area", "species", "year", "date"], name="cwtsample_season"),
        ),
        migrations.AddIndex(
            model_name="harvest",
            index=models.Index(fields=["area", "species", "year", "date"], name="harvest_season"),
        ),
        migrations.AddIndex(
            model_name="inspection",
            index=models.Index(
                fields=["area", "species", "year", "date"], name="inspection_season"
            ),
        ),
        migrations.AddIndex(
            model_name="sample",
            index=models.Index(fields=["area", "species", "year", "date"], name="sample_season"),
        ),
        migrations.AddIndex(
            model_name="survey",
            index=models.Index(fields=["area", "species", "year", "date"], name="survey_season"),
        ),
        migrations.AddIndex(
            model_name="tagrecovery",
            index=models.Index(
                fields=["area", "species", "year", "date"], name="tagrecovery_season"
            ),
        ),
        migrations.AddIndex(
            model_name="tagrelease",
            index=models.Index(
                fields=["area", "species", "year", "date"], name="tagrelease_season"
            ),
        ),
        migrations.AddConstraint(
            model_name="catcheffort",
            constraint=models.CheckConstraint(
                condition=models.Q(("cpue__gte", 0)), name="catcheffort_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="cwtsample",
            constraint=models.UniqueConstraint(
                fields=("area", "species", "year", "date", "site", "period", "stock"),
                name="cwtsample_key",
                nulls_distinct=False,
            ),
        ),
        migrations.AddConstraint(
            model_name="goal",
            constraint=models.UniqueConstraint(
                fields=("stock", "site", "from_year"),
                name="one_goal_per_year",
                nulls_distinct=False,
            ),
        ),
        migrations.AddConstraint(
            model_name="harvest",
            constraint=models.CheckConstraint(
                condition=models.Q(("effort__gte", 0), ("se__gte", 0)), name="harvest_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="site",
            constraint=models.UniqueConstraint(fields=("area", "slug"), name="one_site_per_slug"),
        ),
        migrations.AddConstraint(
            model_name="survey",
            constraint=models.UniqueConstraint(
                fields=("area", "species", "year", "date", "site", "period", "stock"),
                name="survey_key",
                nulls_distinct=False,
            ),
        ),
        migrations.AddConstraint(
            model_name="upload",
            constraint=models.UniqueConstraint(
                condition=models.Q(("receipt", ""), _negated=True),
                fields=("area", "stock", "receipt"),
                name="one_receipt",
                nulls_distinct=False,
            ),
        ),
        migrations.AddConstraint(
            model_name="weircount",
            constraint=models.UniqueConstraint(
                fields=("area", "species", "year", "date", "site", "stock"),
                name="weircount_key",
                nulls_distinct=False,
            ),
        ),
        migrations.AddConstraint(
            model_name="weircount",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("adipose_clipped", 0),
                    ("adipose_clipped__lte", models.F("count")),
                    _connector="OR",
                ),
                name="weircount_adipose_clipped_within_count",
            ),
        ),
        migrations.CreateModel(
            name="AreaMembership",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="area_memberships",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "area",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="memberships",
                        to="fisheries.area",
                    ),
                ),
                (
                    "role",
                    models.PositiveSmallIntegerField(
                        choices=[(1, "Viewer"), (2, "Crew"), (3, "Manager")]
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("user", "area"), name="one_role_per_area"),
                    models.CheckConstraint(
                        condition=models.Q(("role__range", (1, 3))), name="known_area_role"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Condition",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "year",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        validators=[
                            django.core.validators.MinValueValidator(1800),
                            django.core.validators.MaxValueValidator(2200),
                        ],
                    ),
                ),
                (
                    "date",
                    models.DateField(
                        blank=True, help_text="The local date at the river.", null=True
                    ),
                ),
                ("comments", models.CharField(blank=True, max_length=2000)),
                (
                    "excluded",
                    models.CharField(
                        blank=True,
                        help_text="A manager's reason for leaving it out of estimates.",
                        max_length=400,
                    ),
                ),
                (
                    "origin",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        editable=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="fisheries.upload",
                    ),
                ),
                (
                    "sheet",
                    models.BigIntegerField(
                        editable=False,
                        help_text="Shared by the records of one sheet, however often it is sent.",
                    ),
                ),
                (
                    "area",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="fisheries.area",
                    ),
                ),
                (
                    "stock",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        editable=False,
                        help_text="Only where no date can tell one stock of the species from another.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="fisheries.stock",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="fisheries.site",
                    ),
                ),
                ("species", models.CharField(editable=False, max_length=40)),
                (
                    "flow",
                    models.FloatField(
                        blank=True,
                        help_text="In cubic metres a second.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(-100000)],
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
                        help_text="In °C.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(-100000)],
                        verbose_name="water temperature",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("date__isnull", True),
                            django.db.models.lookups.Exact(
                                models.F("year"),
                                django.db.models.functions.datetime.ExtractYear("date"),
                            ),
                            _connector="OR",
                        ),
                        name="condition_year_of_date",
                    ),
                    models.UniqueConstraint(
                        fields=("area", "species", "year", "date", "site", "stock"),
                        name="condition_key",
                        nulls_distinct=False,
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="EffortCount",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "year",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        validators=[
                            django.core.validators.MinValueValidator(1800),
                            django.core.validators.MaxValueValidator(2200),
                        ],
                    ),
                ),
                (
                    "date",
                    models.DateField(
                        blank=True, help_text="The local date at the river.", null=True
                    ),
                ),
                ("comments", models.CharField(blank=True, max_length=2000)),
                (
                    "excluded",
                    models.CharField(
                        blank=True,
                        help_text="A manager's reason for leaving it out of estimates.",
                        max_length=400,
                    ),
                ),
                (
                    "origin",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        editable=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="fisheries.upload",
                    ),
                ),
                (
                    "sheet",
                    models.BigIntegerField(
                        editable=False,
                        help_text="Shared by the records of one sheet, however often it is sent.",
                    ),
                ),
                (
                    "area",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="fisheries.area",
                    ),
                ),
                (
                    "stock",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        editable=False,
                        help_text="Only where no date can tell one stock of the species from another.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="fisheries.stock",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="fisheries.site",
                    ),
                ),
                ("species", models.CharField(editable=False, max_length=40)),
                ("start", models.TimeField(blank=True, null=True)),
                ("stop", models.TimeField(blank=True, null=True)),
                (
                    "count",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Boats or nets seen. Empty when none was counted.",
                        null=True,
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("date__isnull", True),
                            django.db.models.lookups.Exact(
                                models.F("year"),
                                django.db.models.functions.datetime.ExtractYear("date"),
                            ),
                            _connector="OR",
                        ),
                        name="effortcount_year_of_date",
                    ),
                    models.UniqueConstraint(
                        fields=("area", "species", "year", "date", "site", "start", "stock"),
                        name="effortcount_key",
                        nulls_distinct=False,
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Indicator",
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
                        db_index=False,
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="fisheries.stock",
                    ),
                ),
                (
                    "year",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        validators=[
                            django.core.validators.MinValueValidator(1800),
                            django.core.validators.MaxValueValidator(2200),
                        ],
                    ),
                ),
                (
                    "date",
                    models.DateField(
                        blank=True, help_text="The local date at the river.", null=True
                    ),
                ),
                ("comments", models.CharField(blank=True, max_length=2000)),
                (
                    "excluded",
                    models.CharField(
                        blank=True,
                        help_text="A manager's reason for leaving it out of estimates.",
                        max_length=400,
                    ),
                ),
                (
                    "origin",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        editable=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="fisheries.upload",
                    ),
                ),
                (
                    "sheet",
                    models.BigIntegerField(
                        editable=False,
                        help_text="Shared by the records of one sheet, however often it is sent.",
                    ),
                ),
                ("name", models.CharField(max_length=60)),
                (
                    "value",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(-2000000000)],
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["stock", "year", "date"], name="indicator_season")
                ],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("date__isnull", True),
                            django.db.models.lookups.Exact(
                                models.F("year"),
                                django.db.models.functions.datetime.ExtractYear("date"),
                            ),
                            _connector="OR",
                        ),
                        name="indicator_year_of_date",
                    ),
                    models.UniqueConstraint(
                        fields=("stock", "year", "name"), name="indicator_key", nulls_distinct=False
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Interview",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "year",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        validators=[
                            django.core.validators.MinValueValidator(1800),
                            django.core.validators.MaxValueValidator(2200),
                        ],
                    ),
                ),
                (
                    "date",
                    models.DateField(
                        blank=True, help_text="The local date at the river.", null=True
                    ),
                ),
                ("comments", models.CharField(blank=True, max_length=2000)),
                (
                    "excluded",
                    models.CharField(
                        blank=True,
                        help_text="A manager's reason for leaving it out of estimates.",
                        max_length=400,
                    ),
                ),
                (
                    "origin",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        editable=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="fisheries.upload",
                    ),
                ),
                (
                    "sheet",
                    models.BigIntegerField(
                        editable=False,
                        help_text="Shared by the records of one sheet, however often it is sent.",
                    ),
                ),
                (
                    "area",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="fisheries.area",
                    ),
                ),
                (
                    "stock",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        editable=False,
                        help_text="Only where no date can tell one stock of the species from another.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="fisheries.stock",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="fisheries.site",
                    ),
                ),
                ("species", models.CharField(editable=False, max_length=40)),
                (
                    "trip",
                    models.CharField(
                        help_text="Tells the day's trips at a site apart.", max_length=20
                    ),
                ),
                ("start", models.TimeField(blank=True, null=True)),
                ("stop", models.TimeField(blank=True, null=True)),
                (
                    "minutes",
                    models.FloatField(
                        blank=True,
                        help_text="Time that the net soaked.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                    ),
                ),
                (
                    "net_length",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                    ),
                ),
                (
                    "catch",
                    models.PositiveIntegerField(blank=True, help_text="Fish kept.", null=True),
                ),
                ("released", models.PositiveIntegerField(blank=True, null=True)),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("date__isnull", True),
                            django.db.models.lookups.Exact(
                                models.F("year"),
                                django.db.models.functions.datetime.ExtractYear("date"),
                            ),
                            _connector="OR",
                        ),
                        name="interview_year_of_date",
                    ),
                    models.UniqueConstraint(
                        fields=("area", "species", "year", "date", "site", "trip", "stock"),
                        name="interview_key",
                        nulls_distinct=False,
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("minutes__gte", 0), ("net_length__gte", 0)),
                        name="interview_not_negative",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="IssuedEstimate",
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
                        db_index=False,
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="fisheries.stock",
                    ),
                ),
                (
                    "year",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        validators=[
                            django.core.validators.MinValueValidator(1800),
                            django.core.validators.MaxValueValidator(2200),
                        ],
                    ),
                ),
                (
                    "date",
                    models.DateField(
                        blank=True, help_text="The local date at the river.", null=True
                    ),
                ),
                ("comments", models.CharField(blank=True, max_length=2000)),
                (
                    "excluded",
                    models.CharField(
                        blank=True,
                        help_text="A manager's reason for leaving it out of estimates.",
                        max_length=400,
                    ),
                ),
                (
                    "origin",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        editable=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="fisheries.upload",
                    ),
                ),
                (
                    "sheet",
                    models.BigIntegerField(
                        editable=False,
                        help_text="Shared by the records of one sheet, however often it is sent.",
                    ),
                ),
                ("estimate", models.PositiveIntegerField(blank=True, null=True)),
                ("lower", models.PositiveIntegerField(blank=True, null=True)),
                ("upper", models.PositiveIntegerField(blank=True, null=True)),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("date__isnull", True),
                            django.db.models.lookups.Exact(
                                models.F("year"),
                                django.db.models.functions.datetime.ExtractYear("date"),
                            ),
                            _connector="OR",
                        ),
                        name="issuedestimate_year_of_date",
                    ),
                    models.UniqueConstraint(
                        fields=("stock", "year", "date"),
                        name="issuedestimate_key",
                        nulls_distinct=False,
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("lower__lte", models.F("upper"))),
                        name="issuedestimate_lower_within_upper",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Opening",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "year",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        validators=[
                            django.core.validators.MinValueValidator(1800),
                            django.core.validators.MaxValueValidator(2200),
                        ],
                    ),
                ),
                (
                    "date",
                    models.DateField(
                        blank=True, help_text="The local date at the river.", null=True
                    ),
                ),
                ("comments", models.CharField(blank=True, max_length=2000)),
                (
                    "excluded",
                    models.CharField(
                        blank=True,
                        help_text="A manager's reason for leaving it out of estimates.",
                        max_length=400,
                    ),
                ),
                (
                    "origin",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        editable=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="fisheries.upload",
                    ),
                ),
                (
                    "sheet",
                    models.BigIntegerField(
                        editable=False,
                        help_text="Shared by the records of one sheet, however often it is sent.",
                    ),
                ),
                (
                    "area",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="fisheries.area",
                    ),
                ),
                (
                    "stock",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        editable=False,
                        help_text="Only where no date can tell one stock of the species from another.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="fisheries.stock",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="fisheries.site",
                    ),
                ),
                ("species", models.CharField(editable=False, max_length=40)),
                ("start", models.TimeField(blank=True, null=True)),
                ("stop", models.TimeField(blank=True, null=True)),
                (
                    "notice",
                    models.CharField(
                        blank=True,
                        help_text="The number of the order that opened it.",
                        max_length=60,
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("date__isnull", True),
                            django.db.models.lookups.Exact(
                                models.F("year"),
                                django.db.models.functions.datetime.ExtractYear("date"),
                            ),
                            _connector="OR",
                        ),
                        name="opening_year_of_date",
                    ),
                    models.UniqueConstraint(
                        fields=("area", "species", "year", "date", "site", "start", "stock"),
                        name="opening_key",
                        nulls_distinct=False,
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="StockShare",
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
                        db_index=False,
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="fisheries.stock",
                    ),
                ),
                (
                    "year",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        validators=[
                            django.core.validators.MinValueValidator(1800),
                            django.core.validators.MaxValueValidator(2200),
                        ],
                    ),
                ),
                (
                    "date",
                    models.DateField(
                        blank=True, help_text="The local date at the river.", null=True
                    ),
                ),
                ("comments", models.CharField(blank=True, max_length=2000)),
                (
                    "excluded",
                    models.CharField(
                        blank=True,
                        help_text="A manager's reason for leaving it out of estimates.",
                        max_length=400,
                    ),
                ),
                (
                    "origin",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        editable=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="fisheries.upload",
                    ),
                ),
                (
                    "sheet",
                    models.BigIntegerField(
                        editable=False,
                        help_text="Shared by the records of one sheet, however often it is sent.",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="fisheries.site",
                    ),
                ),
                (
                    "last_date",
                    models.DateField(
                        blank=True, help_text="The last day that the sample stands for.", null=True
                    ),
                ),
                (
                    "share",
                    models.FloatField(
                        blank=True,
                        help_text="From 0 to 1.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1),
                        ],
                    ),
                ),
                (
                    "se",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1),
                        ],
                        verbose_name="standard error",
                    ),
                ),
                (
                    "reported",
                    models.DateField(
                        blank=True,
                        help_text="When the result was known. Empty for the last date.",
                        null=True,
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["stock", "year", "date"], name="stockshare_season")
                ],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("date__isnull", True),
                            django.db.models.lookups.Exact(
                                models.F("year"),
                                django.db.models.functions.datetime.ExtractYear("date"),
                            ),
                            _connector="OR",
                        ),
                        name="stockshare_year_of_date",
                    ),
                    models.UniqueConstraint(
                        fields=("stock", "year", "date", "site"),
                        name="stockshare_key",
                        nulls_distinct=False,
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("date__lte", models.F("last_date"))),
                        name="stockshare_date_within_last_date",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("se__range", (0, 1)), ("share__range", (0, 1))),
                        name="share_is_a_share",
                    ),
                ],
            },
        ),
    ]
