import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("studies", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="StoredSnapshot",
            fields=[
                (
                    "study",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="studies.study",
                    ),
                ),
                ("data", models.BinaryField(null=True)),
            ],
        ),
        migrations.AddField(
            model_name="scenario",
            name="attempt",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="scenario",
            name="effort",
            field=models.FloatField(default=1),
        ),
        migrations.AddField(
            model_name="scenario",
            name="failures",
            field=models.PositiveSmallIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="scenario",
            name="heartbeat_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="scenario",
            name="nights_done",
            field=models.PositiveSmallIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="scenario",
            name="resume",
            field=models.JSONField(null=True),
        ),
        migrations.AddIndex(
            model_name="scenario",
            index=models.Index(fields=["status"], name="studies_sce_status_666bad_idx"),
        ),
    ]
