from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def add(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    types = apps.get_model("carriers", "VehicleType").objects.using(editor.connection.alias)
    types.create(name="car", seats=4, luggage=18)
    types.create(name="bus", seats=8, luggage=32)


class Migration(migrations.Migration):
    dependencies = [("carriers", "0001_initial")]
    operations = [migrations.RunPython(add, migrations.RunPython.noop)]
