from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("carriers", "0004_co2"),
        ("plans", "0010_erasing"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="drive",
            index=models.Index(fields=["back_at_depot"], name="drive_by_end"),
        ),
    ]
