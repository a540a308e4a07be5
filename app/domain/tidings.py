"""The gist of what a family is told. "Family notified" holds only while that is still true."""

from app.domain.state import Patient
from app.domain.vocabulary import Role

DIED = "died"
LEAVING = "leaving"  # for somewhere not yet decided


def news_of(patient: Patient) -> str:
    """A death, a search, or the place to go to. Being on the way there is the same news."""
    ride = patient.ride
    if patient.died_at:
        return DIED
    if patient.status in ("unaccounted", "discharged"):
        return patient.status
    if ride and ride.refused_by:
        return "refused"
    return f"at {ride.destination if ride and ride.left else patient.site}"


def news_from_staff(patient: Patient) -> str:
    """Unlike the family desk, they know the plan."""
    if not _is_leaving(patient):
        return news_of(patient)
    plan = (patient.ride and patient.ride.destination) or patient.details.destination
    return f"at {plan}" if plan else LEAVING


def news_from(role: Role, patient: Patient) -> str:
    return news_of(patient) if role == "family" else news_from_staff(patient)


def check_family_news(patient: Patient) -> None:
    heard = patient.family_heard
    if not (heard and patient.details.family_notified):
        return
    now = news_of(patient)
    if heard == LEAVING and now.startswith("at "):
        patient.family_heard = news_from_staff(patient)
    elif heard not in (now, news_from_staff(patient)):
        patient.details.family_notified = False


def _is_leaving(patient: Patient) -> bool:
    at_bay = patient.status == "aboard" and not (patient.ride and patient.ride.left)
    return at_bay or patient.status in ("unit", "holding", "loading")
