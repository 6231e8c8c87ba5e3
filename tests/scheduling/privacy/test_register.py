from django.apps import apps
from django.db import models

from scheduling.privacy.register import REGISTER

OPEN_ENDED = (
    *(models.CharField, models.TextField, models.JSONField, models.BinaryField),
    *(models.FileField, models.GenericIPAddressField),
)


def may_be_personal(field):
    coordinate = field.name.rpartition("_")[2] in ("lat", "lon", "latitude", "longitude")
    return coordinate or (isinstance(field, OPEN_ENDED) and not field.choices)


def test_every_field_that_could_hold_a_detail_is_classed_once():
    classed = [
        f"{model}.{name}"
        for model, fates in REGISTER.items()
        for names in fates.values()
        for name in names.split()
    ]
    fields = {
        f"{model._meta.label}.{field.name}": field
        for model in apps.get_models()
        for field in model._meta.local_concrete_fields
    }
    unclassed = [name for name in fields.keys() - classed if may_be_personal(fields[name])]
    assert sorted(unclassed) == [], "Add these to scheduling/privacy/register.py, and erase them."
    assert sorted(classed) == sorted(fields.keys() & classed)
