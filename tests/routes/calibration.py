from scheduling.insight.calibration.keeping import keep
from tests.factories import make_user
from tests.routes.roles import ADMIN, PLANNERS
from tests.scheduling.insight.calibration.made_up import as_file, fitted, rows

ROUTES = {
    "insight:calibration": (PLANNERS,),
    "insight:calibration_example": (PLANNERS,),
    "insight:calibration_result": (PLANNERS, "calibration"),
    "insight:calibration_apply": (ADMIN, "calibration"),
    "insight:calibration_delete": (PLANNERS, "calibration"),
}


def arguments():
    return {"calibration": keep("made-up.csv", fitted(as_file(rows())), make_user("planner")).pk}
