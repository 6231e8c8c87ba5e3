from typing import Any

from django.db import migrations


def to_joint(apps: Any, schema_editor: Any) -> None:
    apps.get_model("plans", "Policy").objects.filter(method="two-stage").update(method="joint")


def to_two_stage(apps: Any, schema_editor: Any) -> None:
    apps.get_model("plans", "Policy").objects.filter(method="joint").update(method="two-stage")


class Migration(migrations.Migration):
    dependencies = [("plans", "0002_joint")]

    operations = [migrations.RunPython(to_joint, to_two_stage)]
