from django.apps import AppConfig
from django.db.backends.signals import connection_created


class BookingsConfig(AppConfig):
    name = "bookings"

    def ready(self) -> None:
        from bookings.search import teach_sqlite

        connection_created.connect(teach_sqlite)
