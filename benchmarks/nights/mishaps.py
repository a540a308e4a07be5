"""What befalls a night as a whole. What befalls one trip is with the crew that makes it."""

from benchmarks.nights.channels import Phone, Tablet
from benchmarks.nights.clock import Process
from benchmarks.nights.people.crew import Cast
from benchmarks.nights.reports import Report
from benchmarks.nights.scene import Scene, name_of, receiver_entry
from benchmarks.nights.world import BUILDING, HOME


def never_leaves(scene: Scene, cast: Cast) -> Process:
    """Someone with a place to go dies, shelters, is discharged or goes missing on the unit."""
    if on_unit := [it for it in scene.world.waiting() if it.state == "unit" and not it.headings]:
        patient = on_unit[-1]
        patient.called = True
        cast.sender.command.intend(patient, "H2")
        yield 10
        state = scene.rng.choice(["deceased", "sheltering", "discharged", "unaccounted"])
        scene.mishap(f"{patient.tag} never leaves", patient.tag)
        cast.sender.move([patient], state)


def receiver_closes(scene: Scene, cast: Cast) -> Process:
    code = scene.rng.choice(["H2", "H3", "N1"])
    scene.world.receivers[code].open = False
    scene.mishap(f"{code} closes", code)
    yield scene.rng.randint(1, 15)
    closing = {"type": "facility.edit", "code": code, "details": {"open": False}}
    cast.sender.command.tell(Report("closed", site=code), closing)
    for patient in scene.world.patients:
        if code in (patient.stop, patient.meant):
            scene.mishap(f"{patient.tag} is meant for {code}, which has closed", patient.tag)


def own_admission(scene: Scene, cast: Cast) -> Process:
    """A receiver gives a bed to someone from its own emergency department."""
    receiver = cast.receivers[scene.rng.choice(["H2", "H3"])]
    bed = scene.rng.choice(["icu", "medsurg"])
    if receiver.facility.free[bed]:
        receiver.facility.change(scene.clock.instant(), bed, -1, None)
        code = receiver.name
        scene.mishap(f"{code} fills a {bed} bed itself", code, f"{code} beds")
        receiver.count_beds()
    yield 0


def marked_unaccounted(scene: Scene, cast: Cast) -> Process:
    """Someone cannot find a patient who is on the road, and command takes their word."""
    if riding := [it for it in scene.world.patients if it.stop]:
        tag = scene.rng.choice(riding).tag
        scene.mishap(f"{tag} is thought to be lost", tag)
        cast.sender.command.tell(
            Report("move", (tag,), site=HOME, to="unaccounted", true=False),
            {"type": "patient.move", "tag": tag, "site": HOME, "to": "unaccounted"},
        )
    yield 0


def wrong_merge(scene: Scene, cast: Cast) -> Process:
    """Two people are taken for one. More often than not, it is undone later."""
    yield scene.rng.choice([0, 0, 120])
    tag, into = (it.tag for it in scene.rng.sample(scene.world.patients, 2))
    scene.mishap(f"{tag} is taken for {into}", tag, into)
    command = cast.sender.command
    merge = {"type": "patient.merge", "tag": tag, "into": into}
    answer = command.tell(Report("merge", (tag, into), true=False), merge)
    if answer["outcome"] == "recorded" and scene.rng.random() < 0.7:
        yield scene.rng.randint(20, 150)
        scene.mishap(f"{tag} and {into} are found to be two people", tag, into)
        command.tell(Report("unmerge", (tag, into)), {"type": "undo", "target": answer["id"]})


def re_import(scene: Scene, cast: Cast) -> Process:
    """The hospital's own system calls everyone who has been driven away discharged."""
    tablet = cast.sender.loading.device
    for _ in range(12):
        if not isinstance(tablet, Tablet) or not tablet.online:
            break
        yield 5
    yield 15
    rows, gone = ["MRN,Last name,First name,Status"], []
    for patient in scene.world.patients:
        left = bool(patient.headings) and patient.state not in BUILDING
        gone += [patient.tag] if left else []
        status = "Discharged" if left else "Admitted"
        rows.append(",".join([patient.mrn, *name_of(patient).values(), status]))
    report = scene.note(Report("file", tuple(gone), site=HOME, true=not gone))
    scene.story.add("command", f"imports the census, which calls discharged: {' '.join(gone)}")
    scene.server.import_census(scene.incident, "\n".join(rows))
    report.dated = report.delivered = scene.clock.instant()


def second_incident(scene: Scene, cast: Cast) -> Process:
    """A drill, or another hospital's evacuation, lists H2 and its phone and sends it a patient."""
    receiver, drill = cast.receivers["H2"], scene.rng.random() < 0.5
    facility, phone = receiver.facility, receiver.device
    phones = {"H2": phone.number} if isinstance(phone, Phone) else {}
    scene.mishap(f"a {'drill' if drill else 'second incident'} lists H2", "H2", "H2 beds")
    sender = {"code": "K1", "name": "Fictional County", "role": "sending"}
    other = scene.server.open_incident(
        {
            "name": "Another incident",
            "drill": drill,
            "facilities": [sender, receiver_entry(facility, phones)],
            "vehicles": [{"callsign": "X1", "kind": "als"}],
            "patients": [{"mrn": "0099", "family_name": "Testcase", "category": "medsurg"}],
        }
    )
    if not drill:
        listing = scene.note(Report("listed", site="H2"))
        listing.dated = listing.delivered = listing.happened
    rows = scene.server.call(scene.server.commander, "GET", f"{other}/changes")["rows"]
    (tag,) = (row["key"] for row in rows if row["kind"] == "patient")
    scene.touched.add(tag)
    scene.decide({"type": "patient.load", "tag": tag, "vehicle": "X1", "site": "K1"}, other)
    trip = {"vehicle": "X1", "destination": "H2", "eta_min": 20}
    scene.decide({"type": "vehicle.depart", **trip}, other)
    facility.outsiders = int(not drill)
    yield 20
    facility.outsiders = 0
    if not drill and not facility.free["medsurg"]:
        scene.decide(
            {"type": "patient.outcome", "tag": tag, "outcome": "refused", "site": "H2"}, other
        )
        return
    if not drill:
        facility.change(scene.clock.instant(), "medsurg", -1, tag)
        scene.mishap("the other incident's patient takes a bed at H2", "H2 beds")
    if isinstance(phone, Phone):
        phone.send(scene.note(Report("outsider", site="H2", words=f"ARR {tag}")))
    else:
        scene.decide({"type": "patient.confirm", "tag": tag, "site": "H2"}, other)


MISHAPS = {
    "never leaves": never_leaves,
    "receiver closes": receiver_closes,
    "own admission": own_admission,
    "marked unaccounted": marked_unaccounted,
    "wrong merge": wrong_merge,
    "re-import": re_import,
    "second incident": second_incident,
}


def schedule(scene: Scene, cast: Cast) -> None:
    for name, mishap in MISHAPS.items():
        if scene.luck.strikes(name):
            scene.clock.start(mishap(scene, cast), scene.rng.randint(2, 100))
