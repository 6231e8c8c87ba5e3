from django.apps import AppConfig
from django.db.backends.signals import connection_created

from bookings.plain import teach_sqlite


class BookingsConfig(AppConfig):
    name = "bookings"

    def ready(self) -> None:
        connection_created.connect(teach_sqlite)
