from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("bookings", "0008_link_number"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="booking",
            index=models.Index(
                condition=models.Q(("revision__gt", 1), ("status", "cancelled"), _connector="OR"),
                fields=["id"],
                name="booking_revised",
            ),
        ),
    ]
