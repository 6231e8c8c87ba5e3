import numpy as np

from scheduling.engine.assignment import first_come
from scheduling.engine.growth import unit_rides
from scheduling.engine.instance import Instance
from scheduling.engine.plan import Drive
from scheduling.engine.writeup import write_up


def solo_drives(instance: Instance) -> list[Drive]:
    """A drive for each booking, or for those that are kept together."""
    rides = unit_rides(instance)
    drafts = first_come(instance, rides, np.arange(len(rides))[:, None], len(rides))
    return write_up(instance, rides, drafts)
