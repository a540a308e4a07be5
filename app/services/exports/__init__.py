"""Forms, filled from the record for someone who may have them, and noted as disclosed."""

from typing import Literal, NamedTuple

from app.domain.audiences import Actor
from app.domain.errors import Forbidden, Invalid, NotFound
from app.domain.fields import Shape
from app.domain.state import Facility
from app.forms.catalogue import FORMS, MEDIA_TYPES, Form, Format, Group
from app.forms.dossier import Dossier, Scope
from app.services import disclosures, queries
from app.services.core import Gurney
from app.services.exports.archive import StoredRecord
from app.services.plans.board import forecast_in_words
from app.services.reading import Reader


class Wanted(Scope):
    paper: Literal["letter", "a4"] = "letter"


class Offer(Shape):
    """A form that the asker may have."""

    key: str
    name: str
    title: str
    group: Group
    formats: list[Format]
    narrows: list[Literal["site", "tag", "vehicle"]]
    """What it can be narrowed to."""
    for_senders: bool
    confidential: bool


class File(NamedTuple):
    name: str
    media_type: str
    content: bytes


def offers(gurney: Gurney, actor: Actor) -> list[Offer]:
    with queries.reading(gurney, actor) as reader:
        regional = reader.subjects.this_incident().details.regional
        regional = regional or actor.role in ("coordinator", "transport")
        sends = _sends(reader, actor.site)
    return [
        Offer(key=key, formats=form.formats, **vars(form))
        for key, form in FORMS.items()
        if _may_have(actor, form)
        and (regional or not form.regional)
        and (sends or not form.for_senders)
    ]


def export(
    gurney: Gurney, incident: str, form: str, file_format: str | None, wanted: Wanted | None = None
) -> bytes:
    """For the command line, whose user has the database and so may have anything."""
    operator = Actor(incident, "Command line", "command")
    return export_to(gurney, operator, form, file_format, wanted or Wanted()).content


def export_to(
    gurney: Gurney, actor: Actor, key: str, file_format: str | None, wanted: Wanted
) -> File:
    if key not in FORMS:
        raise NotFound(f"There is no form {key}. There are: {', '.join(FORMS)}.")
    form = FORMS[key]
    if not _may_have(actor, form):
        raise Forbidden(f"{form.name} is not open to the {actor.role} role.")
    chosen = _format(key, file_format)

    def job() -> tuple[File, list[str]]:
        with queries.reading(gurney, actor) as reader:
            _check_scope(reader, actor, form, wanted)
            stored = StoredRecord(reader, gurney.config, actor.audience)
            dossier = Dossier(stored, actor, gurney.clock(), wanted)
            dossier.forecast = forecast_in_words(reader, wanted.site or actor.site)
            content = form.write(dossier, chosen, wanted.paper)
            tags = [it.key for it in dossier.people] if wanted.tag or wanted.vehicle else []
            drill = "DRILL" if dossier.incident.drill else None
        stem = "-".join(filter(None, (drill, key, wanted.site, wanted.vehicle, wanted.tag)))
        return File(f"{stem}.{chosen}", MEDIA_TYPES[chosen], content), tags

    file, tags = gurney.slow_work.run(job)
    disclosures.note(gurney, actor, "exported", [file.name, *tags])
    return file


def _may_have(actor: Actor, form: Form) -> bool:
    return actor.role == "command" or actor.role in form.roles


def _sends(reader: Reader, site: str | None) -> bool:
    facility = reader.subjects.find(Facility, site) if site else None
    return facility is None or facility.details.role == "sending"


def _format(key: str, asked: str | None) -> Format:
    formats = FORMS[key].formats
    if asked is None:
        return "csv" if "csv" in formats else formats[0]
    for each in formats:
        if each == asked:
            return each
    raise NotFound(f"{key} cannot be written as {asked}. Use {', '.join(formats)}.")


def _check_scope(reader: Reader, actor: Actor, form: Form, wanted: Wanted) -> None:
    for name in Scope.model_fields:
        if getattr(wanted, name) and name not in form.narrows:
            raise Invalid(f"{name}: {form.name} cannot be narrowed to one {name}.", name)
    if wanted.tag and wanted.vehicle:
        raise Invalid("Ask for one patient or one vehicle, not both.", "tag")
    if wanted.site and actor.site not in (None, wanted.site):
        raise Forbidden(f"This device speaks only for {actor.site}.", "site")
    if wanted.site and reader.subjects.find(Facility, wanted.site) is None:
        raise NotFound(f"site: no facility has the code {wanted.site}.", "site")
    site = wanted.site or actor.site
    if site and form.for_senders and not _sends(reader, site):
        place = reader.place_name(site)
        raise Invalid(f"{form.name} is for a facility that is evacuating, and {place} is not.")
