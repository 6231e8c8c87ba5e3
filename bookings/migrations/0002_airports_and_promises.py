from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

AIRPORTS = [
    ("AMS", "Schiphol", "Amsterdam, Amsterdam Airport Schiphol", 52.3094, 4.7625),
    ("RTM", "Rotterdam The Hague", "Rotterdam, Zestienhoven", 51.9489, 4.4339),
    ("EIN", "Eindhoven", "Welschap", 51.4581, 5.3919),
    ("NRN", "Weeze", "Niederrhein, Düsseldorf Weeze", 51.6024, 6.1422),
    ("BRU", "Brussels", "Brussel, Bruxelles, Zaventem", 50.9014, 4.4844),
    ("OST", "Ostend-Bruges", "Oostende, Ostend, Oostende-Brugge", 51.1989, 2.8622),
    ("ANR", "Antwerp", "Antwerpen, Deurne", 51.1894, 4.4603),
]


def add(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    airports = apps.get_model("bookings", "Airport").objects.using(editor.connection.alias)
    for code, name, aliases, lat, lon in AIRPORTS:
        airports.create(code=code, name=name, aliases=aliases, lat=lat, lon=lon)
    promises = apps.get_model("bookings", "Promise").objects.using(editor.connection.alias)
    # Economic starts on the "mixed" preset.
    promises.create(
        name="economic", max_extra_fraction=0.2, min_extra_minutes=15, max_extra_minutes=30
    )
    promises.create(name="comfort", shared=False, max_extra_fraction=0)


class Migration(migrations.Migration):
    dependencies = [("bookings", "0001_initial")]
    operations = [migrations.RunPython(add, migrations.RunPython.noop)]
