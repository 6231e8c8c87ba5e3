from django.db import migrations, models

from tinkerplan.trigrams import trigram_indexes


class Migration(migrations.Migration):
    dependencies = [("outbox", "0002_channels")]

    operations = [
        migrations.AddIndex(
            "message", models.Index(fields=["for_customer", "id"], name="message_by_kind")
        ),
        trigram_indexes(message_to_trigrams=("outbox_message", 'upper("to"::text)')),
    ]
