import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("fisheries", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Publication",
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
                        related_name="publications",
                        to="fisheries.stock",
                    ),
                ),
                ("analysis", models.CharField(max_length=40)),
                ("year", models.PositiveSmallIntegerField(null=True)),
                (
                    "week",
                    models.PositiveSmallIntegerField(
                        help_text="The week of the as-of date.", null=True
                    ),
                ),
                ("as_of", models.DateField(null=True)),
                ("title", models.CharField(max_length=200)),
                ("headline", models.TextField()),
                ("quantity", models.CharField(max_length=100)),
                ("by", models.JSONField(default=dict)),
                ("estimate", models.FloatField()),
                ("lower", models.FloatField(null=True)),
                ("upper", models.FloatField(null=True)),
                ("level", models.FloatField(null=True)),
                ("model_estimate", models.FloatField()),
                (
                    "reason",
                    models.TextField(
                        blank=True, help_text="Why the issued figure is not the model's."
                    ),
                ),
                ("comment", models.TextField(blank=True)),
                (
                    "catches",
                    models.PositiveSmallIntegerField(
                        choices=[
                            (0, "Nothing, so no goal status or advice"),
                            (1, "The season's total for all fisheries"),
                            (2, "Also each party's or fishery's total"),
                        ],
                        default=1,
                    ),
                ),
                ("summary", models.JSONField(default=dict, help_text="For the Overview.")),
                ("revision", models.PositiveSmallIntegerField(default=1)),
                (
                    "replaces",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="replaced_by",
                        to="publishing.publication",
                    ),
                ),
                (
                    "correction",
                    models.TextField(blank=True, help_text="Why it replaces the other."),
                ),
                ("published_at", models.DateTimeField(unique=True)),
                (
                    "published_by",
                    models.CharField(help_text="The name as it was then.", max_length=320),
                ),
                (
                    "user",
                    models.ForeignKey(
                        help_text="Empty for an example on a simulated river.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "receipt",
                    models.UUIDField(
                        default=uuid.uuid4, help_text="So a retry is harmless.", unique=True
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("stock", "analysis", "year", "week", "revision"),
                        name="one_publication_per_revision",
                        nulls_distinct=False,
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("estimate", models.F("model_estimate")),
                            models.Q(("reason", ""), _negated=True),
                            _connector="OR",
                        ),
                        name="own_figure_has_reason",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("replaces", None), ("revision", 1)),
                            models.Q(
                                ("replaces__isnull", False),
                                ("revision__gt", 1),
                                models.Q(("correction", ""), _negated=True),
                            ),
                            _connector="OR",
                        ),
                        name="revision_names_what_it_replaces",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Draft",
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
                        related_name="bulletin_drafts",
                        to="fisheries.stock",
                    ),
                ),
                ("as_of", models.DateField(help_text="The last day of the week.")),
                ("created_at", models.DateTimeField(auto_now_add=True)),
            ],
            options={
                "ordering": ["-as_of"],
                "constraints": [
                    models.UniqueConstraint(fields=("stock", "as_of"), name="one_draft_a_week")
                ],
            },
        ),
        migrations.CreateModel(
            name="Subscription",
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
                        related_name="subscriptions",
                        to="fisheries.stock",
                    ),
                ),
                (
                    "email",
                    models.EmailField(
                        blank=True,
                        help_text="Empty for an account.",
                        max_length=254,
                        verbose_name="e-mail address",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        help_text="Set for people who signed themselves up: it lasts while they may see the stock.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "listed",
                    models.BooleanField(default=False, help_text="A manager put it on the list."),
                ),
                ("confirmed", models.BooleanField(default=True)),
                (
                    "key",
                    models.UUIDField(
                        default=uuid.uuid4, help_text="In the link that changes it.", unique=True
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
            options={
                "ordering": ["-listed", "email", "id"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("stock", "email", "user"),
                        name="one_subscription",
                        nulls_distinct=False,
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="PublishedResult",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "publication",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="results",
                        to="publishing.publication",
                    ),
                ),
                ("analysis", models.CharField(max_length=40)),
                (
                    "released",
                    models.TextField(help_text="The Result as a viewer gets it, as JSON."),
                ),
                ("answer", models.TextField(help_text="The whole Result, as JSON.")),
                (
                    "inputs",
                    models.BinaryField(
                        help_text="The records and description, as compressed JSON."
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("publication", "analysis"), name="one_result_of_each"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Bulletin",
            fields=[
                (
                    "publication",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        serialize=False,
                        to="publishing.publication",
                    ),
                ),
                ("html", models.TextField()),
                ("pdf", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="Letter",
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
                        related_name="letters",
                        to="fisheries.stock",
                    ),
                ),
                ("occasion", models.CharField(max_length=100)),
                ("email", models.EmailField(max_length=254)),
                ("subject", models.TextField()),
                ("body", models.TextField()),
                (
                    "publication",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="letters",
                        to="publishing.publication",
                    ),
                ),
                (
                    "subscription",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="publishing.subscription",
                    ),
                ),
                (
                    "key",
                    models.UUIDField(
                        default=uuid.uuid4, help_text="Its Message-ID, the same on every try."
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "due_at",
                    models.DateTimeField(
                        db_index=True, help_text="Empty once it is settled.", null=True
                    ),
                ),
                ("sent_at", models.DateTimeField(null=True)),
                ("failure", models.TextField(blank=True)),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("stock", "occasion", "email"), name="one_letter_each"
                    )
                ],
            },
        ),
    ]
