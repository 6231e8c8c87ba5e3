"""Every stored text, JSON, binary and coordinate field, by what becomes of it.

A test fails for a field that is missing here. One with fixed choices needs no entry.
"""

from enum import Enum


class Fate(Enum):
    EMPTIED = "A customer's detail. It is emptied when the booking is erased."
    ROUGHENED = "It tells where a home is. Erasing leaves about a kilometre."
    DELETED = "About a customer. Erasing deletes the row."
    CLEANED = "Some rows are about a customer. Erasing takes that out."
    REMARK = "Staff's or a firm's own words, which may name a customer. See `remarks`."
    EXPIRES = "It may be about a customer, and goes by itself within 90 days."
    REFERENCES = "It names bookings only by their reference, which stays."
    USERS = "About staff, firms or drivers, and not about customers."
    NOBODY = "About nobody."


EMPTIED, ROUGHENED, DELETED, CLEANED, REMARK, EXPIRES, REFERENCES, USERS, NOBODY = Fate
A_LOGIN = "user_agent ip_address username http_accept path_info"

REGISTER: dict[str, dict[Fate, str]] = {
    "bookings.Booking": {
        EMPTIED: "name phone email address postcode city notes place_doubt untimed_flight "
        "unpinned_lat unpinned_lon",
        ROUGHENED: "lat lon",
        REFERENCES: "reference",
    },
    # The booking lets go of its flight, and a flight without bookings is deleted.
    "bookings.Flight": {DELETED: "number"},
    "bookings.Airport": {NOBODY: "code name aliases lat lon meeting_point meeting_point_nl"},
    "bookings.Promise": {NOBODY: "name"},
    "accounts.AuditEntry": {CLEANED: "detail", NOBODY: "action subject_type"},
    "importing.Upload": {
        CLEANED: "name sheet message data layout preview places refused choices digest",
        NOBODY: "summary",
    },
    "importing.Mapping": {NOBODY: "fingerprint columns fixed"},
    "api.Creation": {DELETED: "digest"},
    "api.Receipt": {CLEANED: "key digest", REFERENCES: "references"},
    "plans.Plan": {
        ROUGHENED: "problem solution fingerprint",
        REMARK: "reason",
        REFERENCES: "step notes warning",
        NOBODY: "method",
    },
    "plans.Drive": {REMARK: "reason", REFERENCES: "flags", USERS: "depot_lat depot_lon"},
    "plans.Stop": {ROUGHENED: "lat lon", NOBODY: "airport"},
    "plans.Placement": {REFERENCES: "unplanned_reason"},
    "plans.Answer": {REMARK: "reason"},
    # A digest could be matched by trying every home.
    "plans.PlanDigests": {ROUGHENED: "drives"},
    "plans.PlanRoads": {CLEANED: "answers names other_legs", NOBODY: "formula_drives trouble"},
    "plans.DistanceTable": {NOBODY: "name"},
    "plans.TableLeg": {CLEANED: "origin to"},
    "plans.Run": {CLEANED: "log error", NOBODY: "step"},
    "plans.Slice": {DELETED: "data result", NOBODY: "worker"},
    "geo.GeocoderAnswer": {DELETED: "key house"},
    "geo.RoadLeg": {DELETED: "origin to"},
    "geo.RoadShape": {DELETED: "key line"},
    "outbox.Message": {CLEANED: "to subject body error", NOBODY: "topic"},
    "telling.Call": {DELETED: "told note"},
    "telling.CallRequest": {DELETED: "reason"},
    "disruptions.DropOut": {REMARK: "reason"},
    "availability.DateException": {REMARK: "note"},
    "statements.Settlement": {REMARK: "reason"},
    "statements.Correction": {REMARK: "reason"},
    "statements.ClosedLine": {REMARK: "why", REFERENCES: "references"},
    "statements.ClosedMonth": {NOBODY: "checked"},
    "studies.StoredSnapshot": {ROUGHENED: "data"},
    "studies.Study": {NOBODY: "name design live"},
    "studies.Scenario": {NOBODY: "name given error totals resume"},
    "results.Digest": {NOBODY: "part figures stamp"},
    "calibration.Calibration": {NOBODY: "name figures"},
    # A message for the next page, if it is too long for a cookie.
    "sessions.Session": {EXPIRES: "session_data", USERS: "session_key"},
    # Digests of a fortnight's events, which each fetch replaces.
    "carriers.CalendarFeed": {USERS: "key sent"},
    "trips.DriveLink": {USERS: "name"},
    "accounts.User": {USERS: "password username first_name last_name email"},
    "accounts.Token": {USERS: "name digest prefix"},
    "accounts.RecoveryCode": {USERS: "digest"},
    "otp_totp.TOTPDevice": {USERS: "name key"},
    "axes.AccessAttempt": {USERS: f"{A_LOGIN} get_data post_data"},
    "axes.AccessFailureLog": {USERS: A_LOGIN},
    "axes.AccessLog": {USERS: f"{A_LOGIN} session_hash"},
    "health.Pulse": {NOBODY: "part"},
    "firms.Invitation": {USERS: "stamp"},
    "carriers.Carrier": {USERS: "name phone email address postcode city lat lon"},
    "drivers.Driver": {USERS: "name phone"},
    "drivers.Vehicle": {USERS: "plate"},
    "carriers.VehicleType": {NOBODY: "name"},
    "broker.Broker": {NOBODY: "name phone time_zone tile_url tile_attribution"},
    "texts.Template": {NOBODY: "subject body"},
    "auth.Permission": {NOBODY: "name codename"},
    "auth.Group": {NOBODY: "name"},
    "contenttypes.ContentType": {NOBODY: "app_label model"},
}


def fields_of(model: str, fate: Fate) -> list[str]:
    return REGISTER[model].get(fate, "").split()
