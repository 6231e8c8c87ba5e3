from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("broker", "0003_language"),
    ]

    operations = [
        migrations.AddField(
            model_name="broker",
            name="staff_two_step",
            field=models.BooleanField(
                default=False, verbose_name="two-step login required of staff"
            ),
        ),
    ]
