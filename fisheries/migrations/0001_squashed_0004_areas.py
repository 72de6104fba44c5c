"""The first four migrations in one, which a new database takes in a fraction of the time.

The four stay: an earlier release's database or backup comes forward through them.
"""

import django.contrib.postgres.fields
import django.core.serializers.json
import django.core.validators
import django.db.models.deletion
import django.db.models.functions.datetime
import django.db.models.lookups
from django.conf import settings
from django.db import migrations, models

import fisheries.models.validators


class Migration(migrations.Migration):
    initial = True
    replaces = [
        ("fisheries", "0001_initial"),
        ("fisheries", "0002_areas"),
        ("fisheries", "0003_an_area_for_each_stock"),
        ("fisheries", "0004_records_of_areas"),
    ]
    dependencies = [migrations.swappable_dependency(settings.AUTH_USER_MODEL)]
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
            name="Site",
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
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="sites",
                        to="fisheries.area",
                    ),
                ),
                ("slug", models.SlugField(max_length=60, verbose_name="short name")),
                ("name", models.CharField(max_length=120)),
                (
                    "aliases",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=120),
                        blank=True,
                        default=list,
                        help_text="Other ways that crews write its name.",
                        size=None,
                    ),
                ),
                ("gear", models.CharField(blank=True, max_length=60)),
                (
                    "party",
                    models.CharField(
                        blank=True, help_text="Whose catch it counts as.", max_length=60
                    ),
                ),
                (
                    "part_of",
                    models.ForeignKey(
                        blank=True,
                        help_text="The site that this is a stratum of.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="strata",
                        to="fisheries.site",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(fields=("area", "slug"), name="one_site_per_slug")
                ],
            },
        ),
        migrations.CreateModel(
            name="Stock",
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
                (
                    "area",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="stocks",
                        to="fisheries.area",
                    ),
                ),
                ("species", models.CharField(max_length=40)),
                (
                    "season",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=20),
                        blank=True,
                        default=list,
                        help_text="Its first and last day, as MM-DD. Empty for the calendar year.",
                        size=None,
                        validators=[fisheries.models.validators.validate_season],
                    ),
                ),
                (
                    "season_named_for",
                    models.CharField(
                        choices=[
                            ("end", "The year in which it ends"),
                            ("start", "The year in which it starts"),
                        ],
                        default="end",
                        max_length=5,
                    ),
                ),
                (
                    "manages",
                    models.CharField(
                        blank=True,
                        choices=[("unclipped", "Only fish with an adipose fin")],
                        max_length=10,
                    ),
                ),
                (
                    "size_classes",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        help_text="The smallest length in each class, in millimetres.",
                        validators=[fisheries.models.validators.validate_size_classes],
                    ),
                ),
                ("managed_size_class", models.CharField(blank=True, max_length=30)),
                (
                    "projects",
                    models.CharField(
                        choices=[
                            ("total_run", "Total run"),
                            ("inriver_run", "In-river run"),
                            ("escapement", "Escapement"),
                        ],
                        default="total_run",
                        max_length=20,
                        verbose_name="what is projected",
                    ),
                ),
                (
                    "first_inseason_week",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Before this week the preseason forecast stands alone.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(54),
                        ],
                        verbose_name="first in-season week",
                    ),
                ),
                (
                    "harvest_rule",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        validators=[fisheries.models.validators.validate_harvest_rule],
                    ),
                ),
                (
                    "public",
                    models.BooleanField(
                        default=False,
                        help_text="Anyone may read its publications without signing in.",
                    ),
                ),
                ("simulated", models.BooleanField(default=False)),
                (
                    "credit",
                    models.CharField(
                        blank=True, help_text="Who collected the data.", max_length=400
                    ),
                ),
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
            name="Goal",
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
                        related_name="goals",
                        to="fisheries.stock",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        blank=True,
                        help_text="The weir whose river it is for. Empty for the whole stock.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="fisheries.site",
                    ),
                ),
                ("from_year", models.PositiveSmallIntegerField()),
                ("lower", models.PositiveIntegerField()),
                ("upper", models.PositiveIntegerField(blank=True, null=True)),
                ("point", models.PositiveIntegerField(blank=True, null=True)),
            ],
            options={
                "ordering": ["from_year", "id"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("stock", "site", "from_year"),
                        name="one_goal_per_year",
                        nulls_distinct=False,
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("upper__isnull", True),
                            ("upper__gte", models.F("lower")),
                            _connector="OR",
                        ),
                        name="goal_in_order",
                        violation_error_message="The upper goal is below the lower one.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Upload",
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
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="uploads",
                        to="fisheries.area",
                    ),
                ),
                (
                    "stock",
                    models.ForeignKey(
                        help_text="Empty when it was sent to the area.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="sent_uploads",
                        to="fisheries.stock",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        help_text="Empty for a command.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "source",
                    models.CharField(
                        help_text="The file's name, or what was done.", max_length=400
                    ),
                ),
                ("kinds", models.JSONField(default=list)),
                ("new", models.PositiveIntegerField(default=0)),
                ("corrected", models.PositiveIntegerField(default=0)),
                ("unchanged", models.PositiveIntegerField(default=0)),
                ("removed", models.PositiveIntegerField(default=0)),
                (
                    "receipt",
                    models.CharField(
                        blank=True,
                        help_text="The sender's own mark, so that a retry is harmless.",
                        max_length=100,
                    ),
                ),
                (
                    "undoes",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="undone_by",
                        to="fisheries.upload",
                    ),
                ),
                (
                    "stocks",
                    models.ManyToManyField(
                        help_text="Those that it was sent to, or that see its records.",
                        related_name="uploads",
                        to="fisheries.stock",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("receipt", ""), _negated=True),
                        fields=("area", "stock", "receipt"),
                        name="one_receipt",
                        nulls_distinct=False,
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="OriginalFile",
            fields=[
                (
                    "upload",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="original",
                        serialize=False,
                        to="fisheries.upload",
                    ),
                ),
                ("content", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="Change",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "upload",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="changes",
                        to="fisheries.upload",
                    ),
                ),
                ("kind", models.CharField(max_length=30)),
                ("record_id", models.BigIntegerField()),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("corrected", "Corrected"),
                            ("removed", "Removed"),
                            ("restored", "Restored"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "before",
                    models.JSONField(
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                        help_text="The columns that a correction changed, or the whole of a removed record.",
                    ),
                ),
                (
                    "after",
                    models.JSONField(
                        default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "indexes": [
                    models.Index(fields=["kind", "record_id"], name="fisheries_c_kind_1ccbac_idx")
                ],
            },
        ),
        migrations.CreateModel(
            name="Membership",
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
                        related_name="memberships",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "stock",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="memberships",
                        to="fisheries.stock",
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
                    models.UniqueConstraint(fields=("user", "stock"), name="one_role_per_stock"),
                    models.CheckConstraint(
                        condition=models.Q(("role__range", (1, 3))), name="known_role"
                    ),
                ],
            },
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
        migrations.CreateModel(
            name="CatchEffort",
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
                    "fishing_set",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="fisheries.fishingset",
                    ),
                ),
                (
                    "catch",
                    models.PositiveIntegerField(
                        blank=True, help_text="Fish of the managed size.", null=True
                    ),
                ),
                (
                    "catch_other",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Fish of other sizes.",
                        null=True,
                        verbose_name="other catch",
                    ),
                ),
                ("tagged", models.PositiveIntegerField(blank=True, null=True)),
                (
                    "cpue",
                    models.FloatField(
                        blank=True,
                        help_text="The agency's own daily index, used as given.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="CPUE",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(
                        fields=["area", "species", "year", "date"], name="catcheffort_season"
                    )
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
                        name="catcheffort_year_of_date",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("cpue__gte", 0)), name="catcheffort_not_negative"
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
            name="CwtRecovery",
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
                    "period",
                    models.CharField(
                        blank=True,
                        help_text="A statistical week or a range of weeks, as in 27-30.",
                        max_length=30,
                    ),
                ),
                ("code", models.CharField(blank=True, max_length=20, verbose_name="wire code")),
                (
                    "age",
                    models.CharField(
                        blank=True,
                        help_text="Winters in fresh water and at sea, as in 1.3; R.3 has a sea age only.",
                        max_length=12,
                    ),
                ),
                ("count", models.PositiveIntegerField(blank=True, default=1)),
            ],
            options={
                "indexes": [
                    models.Index(
                        fields=["area", "species", "year", "date"], name="cwtrecovery_season"
                    )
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
                        name="cwtrecovery_year_of_date",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="CwtRelease",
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
                    "brood_year",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1800),
                            django.core.validators.MaxValueValidator(2200),
                        ],
                    ),
                ),
                ("code", models.CharField(blank=True, max_length=20, verbose_name="wire code")),
                ("tagged", models.PositiveIntegerField(blank=True, null=True)),
                (
                    "retention",
                    models.FloatField(
                        blank=True,
                        help_text="The share that kept their tags, from 0 to 1.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1),
                        ],
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["stock", "year", "date"], name="cwtrelease_season")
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
                        name="cwtrelease_year_of_date",
                    ),
                    models.UniqueConstraint(
                        fields=("stock", "year", "date", "brood_year", "code"),
                        name="cwtrelease_key",
                        nulls_distinct=False,
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("retention__range", (0, 1))),
                        name="retention_is_a_share",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="CwtSample",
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
                    "period",
                    models.CharField(
                        blank=True,
                        help_text="A statistical week or a range of weeks, as in 27-30.",
                        max_length=30,
                    ),
                ),
                (
                    "total",
                    models.PositiveIntegerField(
                        blank=True, help_text="The stratum's catch or escapement.", null=True
                    ),
                ),
                (
                    "total_se",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="total SE",
                    ),
                ),
                ("sampled", models.PositiveIntegerField(blank=True, null=True)),
                (
                    "clips",
                    models.PositiveIntegerField(
                        blank=True, help_text="Adipose clips seen.", null=True
                    ),
                ),
                (
                    "heads",
                    models.PositiveIntegerField(
                        blank=True, help_text="Heads that reached the laboratory.", null=True
                    ),
                ),
                ("tags_detected", models.PositiveIntegerField(blank=True, null=True)),
                ("tags_decoded", models.PositiveIntegerField(blank=True, null=True)),
            ],
            options={
                "indexes": [
                    models.Index(
                        fields=["area", "species", "year", "date"], name="cwtsample_season"
                    )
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
                        name="cwtsample_year_of_date",
                    ),
                    models.UniqueConstraint(
                        fields=("area", "species", "year", "date", "site", "period", "stock"),
                        name="cwtsample_key",
                        nulls_distinct=False,
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("total_se__gte", 0)), name="cwtsample_not_negative"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("clips__lte", models.F("sampled"))),
                        name="cwtsample_clips_within_sampled",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("tags_decoded__lte", models.F("tags_detected"))),
                        name="cwtsample_tags_decoded_within_tags_detected",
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
            name="Harvest",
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
                ("count", models.PositiveIntegerField(blank=True, null=True)),
                (
                    "se",
                    models.FloatField(
                        blank=True,
                        help_text="Empty when the figure is exact.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="standard error",
                    ),
                ),
                ("size_class", models.CharField(blank=True, max_length=30)),
                (
                    "released",
                    models.PositiveIntegerField(
                        blank=True, help_text="Caught and let go. Not part of the count.", null=True
                    ),
                ),
                (
                    "effort",
                    models.FloatField(
                        blank=True,
                        help_text="Boats or trips.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["area", "species", "year", "date"], name="harvest_season")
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
                        name="harvest_year_of_date",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("effort__gte", 0), ("se__gte", 0)),
                        name="harvest_not_negative",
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
            name="Inspection",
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
                ("size_class", models.CharField(blank=True, max_length=30)),
                ("inspected", models.PositiveIntegerField(blank=True, null=True)),
                (
                    "marked",
                    models.PositiveIntegerField(
                        blank=True, help_text="With any mark, a lost tag included.", null=True
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(
                        fields=["area", "species", "year", "date"], name="inspection_season"
                    )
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
                        name="inspection_year_of_date",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("marked__lte", models.F("inspected"))),
                        name="inspection_marked_within_inspected",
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
            name="ReturnByAge",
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
                    "age",
                    models.CharField(
                        help_text="Winters in fresh water and at sea, as in 1.3.", max_length=12
                    ),
                ),
                ("count", models.PositiveIntegerField(blank=True, null=True)),
            ],
            options={
                "indexes": [
                    models.Index(fields=["stock", "year", "date"], name="returnbyage_season")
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
                        name="returnbyage_year_of_date",
                    ),
                    models.UniqueConstraint(
                        fields=("stock", "year", "age"),
                        name="returnbyage_key",
                        nulls_distinct=False,
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Run",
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
                ("escapement", models.PositiveIntegerField(blank=True, null=True)),
                (
                    "escapement_se",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="escapement SE",
                    ),
                ),
                (
                    "escapement_source",
                    models.CharField(
                        blank=True,
                        help_text="The analysis that a manager accepted it from.",
                        max_length=40,
                    ),
                ),
                (
                    "inriver_run",
                    models.PositiveIntegerField(blank=True, null=True, verbose_name="in-river run"),
                ),
                (
                    "inriver_run_se",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="in-river run SE",
                    ),
                ),
                ("total_run", models.PositiveIntegerField(blank=True, null=True)),
                (
                    "total_run_se",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="total run SE",
                    ),
                ),
                (
                    "forecast",
                    models.PositiveIntegerField(
                        blank=True, help_text="Of the total run.", null=True
                    ),
                ),
                (
                    "forecast_se",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="forecast SE",
                    ),
                ),
            ],
            options={
                "indexes": [models.Index(fields=["stock", "year", "date"], name="run_season")],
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
                        name="run_year_of_date",
                    ),
                    models.UniqueConstraint(
                        fields=("stock", "year"), name="run_key", nulls_distinct=False
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("escapement_se__gte", 0),
                            ("forecast_se__gte", 0),
                            ("inriver_run_se__gte", 0),
                            ("total_run_se__gte", 0),
                        ),
                        name="run_not_negative",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Sample",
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
                ("size_class", models.CharField(blank=True, max_length=30)),
                (
                    "sex",
                    models.CharField(
                        blank=True, choices=[("F", "Female"), ("M", "Male")], max_length=1
                    ),
                ),
                (
                    "age",
                    models.CharField(
                        blank=True,
                        help_text="Winters in fresh water and at sea, as in 1.3; R.3 has a sea age only.",
                        max_length=12,
                    ),
                ),
                (
                    "length_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="length (mm)",
                    ),
                ),
                (
                    "count",
                    models.PositiveIntegerField(
                        blank=True, default=1, help_text="More than 1 for a tally."
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["area", "species", "year", "date"], name="sample_season")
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
                        name="sample_year_of_date",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("length_mm__gte", 0)), name="sample_not_negative"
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
        migrations.CreateModel(
            name="Survey",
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
                ("period", models.CharField(blank=True, max_length=30)),
                (
                    "count",
                    models.PositiveIntegerField(
                        blank=True, help_text="Empty when the survey was missed.", null=True
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["area", "species", "year", "date"], name="survey_season")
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
                        name="survey_year_of_date",
                    ),
                    models.UniqueConstraint(
                        fields=("area", "species", "year", "date", "site", "period", "stock"),
                        name="survey_key",
                        nulls_distinct=False,
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="TagRecovery",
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
                ("tag", models.CharField(blank=True, max_length=40)),
                ("tag_colour", models.CharField(blank=True, max_length=30)),
                (
                    "length_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="length (mm)",
                    ),
                ),
                (
                    "release_site",
                    models.ForeignKey(
                        blank=True,
                        help_text="For a batch.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="fisheries.site",
                    ),
                ),
                (
                    "count",
                    models.PositiveIntegerField(
                        blank=True, default=1, help_text="More than 1 for a batch."
                    ),
                ),
                (
                    "days_at_large",
                    models.FloatField(
                        blank=True,
                        help_text="For a batch: its mean days since release.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(
                        fields=["area", "species", "year", "date"], name="tagrecovery_season"
                    )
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
                        name="tagrecovery_year_of_date",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("days_at_large__gte", 0), ("length_mm__gte", 0)),
                        name="tagrecovery_not_negative",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="TagRelease",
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
                ("time", models.TimeField(blank=True, null=True)),
                ("tag", models.CharField(blank=True, max_length=40)),
                ("tag_colour", models.CharField(blank=True, max_length=30)),
                (
                    "count",
                    models.PositiveIntegerField(
                        blank=True, default=1, help_text="More than 1 for a batch."
                    ),
                ),
                (
                    "sex",
                    models.CharField(
                        blank=True, choices=[("F", "Female"), ("M", "Male")], max_length=1
                    ),
                ),
                (
                    "length_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="length (mm)",
                    ),
                ),
                ("size_class", models.CharField(blank=True, max_length=30)),
                (
                    "age",
                    models.CharField(
                        blank=True,
                        help_text="Winters in fresh water and at sea, as in 1.3; R.3 has a sea age only.",
                        max_length=12,
                    ),
                ),
                ("adipose_clip", models.BooleanField(blank=True, null=True)),
                ("cwt_code", models.CharField(blank=True, max_length=20, verbose_name="wire code")),
                (
                    "fate",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("released", "Released"),
                            ("died", "Died"),
                            ("sacrificed", "Sacrificed"),
                        ],
                        default="released",
                        max_length=10,
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(
                        fields=["area", "species", "year", "date"], name="tagrelease_season"
                    )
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
                        name="tagrelease_year_of_date",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("length_mm__gte", 0)), name="tagrelease_not_negative"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="WeirCount",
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
                    "count",
                    models.IntegerField(
                        blank=True,
                        help_text="Empty when the day was not counted.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(-2000000000)],
                    ),
                ),
                ("adipose_clipped", models.PositiveIntegerField(blank=True, null=True)),
                (
                    "estimated",
                    models.BooleanField(
                        blank=True, default=False, help_text="Filled in by the agency, not counted."
                    ),
                ),
                (
                    "jacks",
                    models.IntegerField(
                        blank=True,
                        help_text="Not part of the count.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(-2000000000)],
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
                        name="weircount_year_of_date",
                    ),
                    models.UniqueConstraint(
                        fields=("area", "species", "year", "date", "site", "stock"),
                        name="weircount_key",
                        nulls_distinct=False,
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("adipose_clipped", 0),
                            ("adipose_clipped__lte", models.F("count")),
                            _connector="OR",
                        ),
                        name="weircount_adipose_clipped_within_count",
                    ),
                ],
            },
        ),
    ]
