"""The text commands as a pocket card explains them. Lower case stands for something to fill in."""

from app.domain.vocabulary import Role

_OWN: dict[Role, dict[str, str]] = {
    "crew": {
        "STAGED": "Checked in at staging",
        "LOAD tags": "Aboard: the 6 digits on each band",
        "DEP code": "Leaving for that destination code",
        "ETA minutes": "How long until you arrive",
        "DIVERT code": "Changing to that destination code",
        "ARR": "At the destination",
        "FREE": "Ready for another trip",
        "OOS": "Out of service",
        "DIED tag": "A death on the way",
    },
    "receiver": {
        "ARR tags": "Arrived: the 6 digits on each band",
        "ARR tags ICU": "Arrived, to ICU (or ER, or FLOOR)",
        "ARR vehicle": "All yours on it have arrived",
        "REFUSE tag": "Here, but you cannot accept",
        "MISSING tag": "Expected, but not here",
        "DIED tag": "Has died",
        "DISCHARGED tag": "Has gone home",
        "BEDS ICU 2 MS 10": "Empty beds, held ones too",
        "ACCEPT number": "Yes to a transfer (or DECLINE)",
    },
    "loading": {
        "LOAD vehicle tags": "Aboard: 6 digits per band",
        "UNLOAD vehicle tags": "Taken off again",
        "DEP vehicle code": "It left for that destination",
    },
    "staging": {
        "STAGED vehicle": "It has checked in",
        "FREE vehicle": "It is ready for another trip",
        "OOS vehicle": "It is out of service",
    },
}
_SHARED = {
    "WHERE tag": "Find a patient",
    "STATUS": "How things stand",
    "NEED words": "Ask command for something",
    "UNDO": "Take back your last report",
}
REPLIES = {"OK": "all recorded", "PART": "some recorded", "NOT DONE": "none recorded"}


def commands_for(role: Role) -> dict[str, str]:
    return _OWN.get("receiver" if role == "facility" else role, {}) | _SHARED
