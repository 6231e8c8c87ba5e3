import gc
import os
import sys

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db.backends.signals import connection_created
from django.urls import get_resolver

from tinkerplan.database.quick_times import read_times_quickly
from tinkerplan.serving.patience import limit_queries
from tinkerplan.serving.unsafe import unsafe_settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tinkerplan.settings")

# For a server other than `tinkerplan web`, which has said so already.
if settings.PRODUCTION and (reasons := list(unsafe_settings())):
    sys.exit("\n".join(f"Not started: {reason}" for reason in reasons))

application = get_wsgi_application()
connection_created.connect(limit_queries)
connection_created.connect(read_times_quickly)

# All code is loaded now, and never becomes garbage. Looking through it would hold up one request
# in a few by a tenth of a second.
get_resolver().check()
gc.freeze()
# A busy day's page makes tens of thousands of objects, and by default 700 start a collection.
gc.set_threshold(50_000)
# After each query a thread waits this long for one that computes. By default that is 5 ms.
sys.setswitchinterval(0.0005)
