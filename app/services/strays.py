"""A tag that one incident does not know, and that is a patient's in another.

The report stays where it was sent. The patient's own incident is told, since it is the one whose
record may now be wrong. A drill is never told: nothing in it is real.
"""

from collections.abc import Iterable, Iterator

from app.domain.audiences import Actor
from app.domain.commands import QuestionPatient
from app.domain.state import Patient, Subject
from app.services.reading import Reader
from app.store.incidents import every_incident
from app.store.subjects import Subjects


def to_tell(
    reader: Reader, changed: Iterable[Subject | None]
) -> Iterator[tuple[Actor, QuestionPatient]]:
    unknown = [it for it in changed if isinstance(it, Patient) and it.doubted("unregistered")]
    if not unknown:
        return
    here = reader.subjects.this_incident()
    name = here.details.name[:100] + (" (drill)" if here.drill else "")
    for key, incident in every_incident(reader.session).items():
        if key == reader.incident or incident.drill or incident.closed_at:
            continue
        theirs, actor = Subjects(reader.session, key), Actor(key, name, "command", "import")
        for stray in unknown:
            if (patient := theirs.patient(stray.key)) and patient.registered:
                # Each thing that is said of the tag is passed on once.
                news = round(stray.since.timestamp() * 1000) if stray.since else 0
                command_id = f"stray-{reader.incident}-{stray.key}-{news}"
                yield actor, QuestionPatient(id=command_id, tag=stray.key, incident=name)
