ADMIN = {"admin"}
PLANNERS = ADMIN | {"planner"}
STAFF = PLANNERS | {"service"}
CARRIERS = {"carrier"}
USERS = STAFF | CARRIERS
ANYONE = USERS | {"anonymous"}
