from scheduling.insight.studies.models import Scenario, Status
from tinkerplan.waking import is_backed_up, wake_worker

WORK = "scheduling.insight.studies.tasks.work"


def wake_for_queued() -> None:
    """One message, which names no scenario. Whoever answers it sends the next."""
    if Scenario.objects.filter(status=Status.QUEUED).exists() and not is_backed_up(WORK):
        wake_worker(WORK)
