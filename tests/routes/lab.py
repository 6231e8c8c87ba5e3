from datetime import date

from scheduling.insight.studies.models import Study
from tests.factories import make_user
from tests.routes.roles import ADMIN, PLANNERS

OF_A_STUDY = ("copy", "study", "figures", "progress", "export", "cancel", "rename", "delete")
ROUTES = {
    "insight:lab": (PLANNERS,),
    "insight:lab_new": (PLANNERS,),
    "insight:lab_count": (PLANNERS,),
    **{f"insight:lab_{name}": (PLANNERS, "study") for name in OF_A_STUDY},
    "insight:lab_scenario": (PLANNERS, "study", "scenario"),
    "insight:lab_apply": (ADMIN, "study", "scenario"),
}


def arguments():
    day = date(2028, 3, 14)
    study = Study.objects.create(
        name="Study", first_day=day, last_day=day, created_by=make_user("planner")
    )
    return {"study": study.pk, "scenario": study.scenarios.create(number=1).number}
