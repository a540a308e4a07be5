"""The commands that open and purge incidents, and read or check the record."""

from pathlib import Path

import click

from app.cli.opening import opened, scenario_in
from app.domain.errors import Problem, Unavailable, validated

NOT_SCRUBBED = (
    "The database's file could not be rewritten, and may still hold traces of what was purged. "
    "Stop the server, free as much disk as the file takes, and run `gurney incident scrub`."
)


@click.group()
def incident() -> None:
    """Open, list, audit and purge incidents."""


@incident.command("load")
@click.argument("scenario", type=Path)
def load_incident(scenario: Path) -> None:
    """Open an incident from a scenario file, and enrol its phones."""
    from app.services import incidents

    wanted = scenario_in(scenario)
    with opened() as gurney:
        shared = incidents.phones_in_use(gurney, wanted)
        loaded = incidents.load_scenario(gurney, "Command line", wanted)
    click.echo(
        f"Opened incident {loaded.id}, {loaded.name}: {len(wanted.facilities)} facilities, "
        f"{len(wanted.vehicles)} vehicles, {loaded.census} patients."
    )
    for other, count in shared:
        numbers = "1 phone number is" if count == 1 else f"{count} phone numbers are"
        click.echo(
            f"Warning: {numbers} also enrolled in incident {other.id}, {other.name}, which is "
            "still open. Each text goes to the incident that it is about, or its sender is asked.",
            err=True,
        )


@incident.command("list")
def list_incidents() -> None:
    """List the incidents, newest first."""
    from app.services import incidents

    with opened() as gurney:
        for each in incidents.summaries(gurney):
            drill = " (DRILL)" if each.drill else ""
            click.echo(f"{each.id}  {each.name}{drill}, {each.census} patients")


@incident.command("disclosures")
@click.option("--incident", "which", help="An id or name; needed when several are open.")
@click.option("--tag", help="Only what showed, or may have shown, this patient.")
def list_disclosures(which: str | None, tag: str | None) -> None:
    """List who was shown which patient, newest first, with tabs between the columns."""
    from pydantic import TypeAdapter

    from app.services import disclosures, incidents

    wanted = validated(TypeAdapter(disclosures.Wanted), {"tag": tag, "limit": 1000})
    with opened() as gurney:
        chosen = incidents.choose(gurney, which)
        while page := disclosures.latest(gurney, chosen.id, wanted):
            for line in page:
                who = (line.name, line.role, line.place or "", line.device or "")
                click.echo("\t".join((f"{line.at:%Y-%m-%dT%H:%M:%SZ}", *who, line.how, line.about)))
            wanted.before = page[-1].id


@incident.command("purge")
@click.argument("which", metavar="INCIDENT")
@click.option("--yes", is_flag=True, help="Do not ask for the incident's name first.")
def purge_incident(which: str, yes: bool) -> None:
    """Delete a closed incident, by id or name, once its retention period is over."""
    from app.services import incidents, retention

    with opened() as gurney:
        chosen = incidents.choose(gurney, which)
        retention.check_due(gurney, chosen.closed_at)
        what = f"incident {chosen.id}, {chosen.name}, with {chosen.census} patients"
        asking = f"This deletes {what}, for good. Type its name to go on"
        name = chosen.name if yes else click.prompt(asking, err=True)
        purged = retention.purge(gurney, chosen.id, name, "the command line")
    click.echo(f"Purged {what}. Backups and exported files still hold it.")
    if not purged.scrubbed:
        raise Unavailable(NOT_SCRUBBED)


@incident.command("scrub")
def scrub() -> None:
    """Finish a purge that was cut short, by rewriting the SQLite file."""
    from app.store import erasing

    with opened() as gurney:
        if not erasing.scrub(gurney.db):
            raise Unavailable(NOT_SCRUBBED)
    click.echo("Nothing is left to scrub.")


@click.command()
def verify() -> None:
    """Replay the journal and compare it with the stored state."""
    from app.services.verifying import differences

    with opened() as gurney:
        if found := differences(gurney):
            raise Problem("\n".join(found))
    click.echo("The state matches the journal.")
