import time

# A command's time limit counts from here, the first code that it runs.
STARTED = time.monotonic()
