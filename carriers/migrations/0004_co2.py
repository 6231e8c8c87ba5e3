from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def bus_gives_more(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    types = apps.get_model("carriers", "VehicleType").objects.using(editor.connection.alias)
    types.filter(seats__gt=4).update(co2_grams_per_km=260)


class Migration(migrations.Migration):
    dependencies = [
        ("carriers", "0003_calendar_feed"),
    ]

    operations = [
        migrations.AddField(
            model_name="vehicletype",
            name="co2_grams_per_km",
            field=models.PositiveSmallIntegerField(
                default=180,
                help_text="Only for the figures under Insight. Take it from your carriers' vehicles.",
                verbose_name="CO₂ (g/km)",
            ),
        ),
        migrations.AddConstraint(
            model_name="vehicletype",
            constraint=models.CheckConstraint(
                condition=models.Q(("co2_grams_per_km__gte", 0), ("co2_grams_per_km__lte", 5000)),
                name="vehicle_type_co2_grams_per_km_range",
                violation_error_message="The co2 grams per km must be between 0 and 5000.",
            ),
        ),
        migrations.RunPython(bus_gives_more, migrations.RunPython.noop),
    ]
