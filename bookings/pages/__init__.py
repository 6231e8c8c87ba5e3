"""The pages on which staff take, find and change bookings."""
