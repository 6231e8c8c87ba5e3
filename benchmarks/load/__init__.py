"""Many users at once, on years of bookings, while a run is going."""
