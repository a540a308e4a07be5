"""What a device shows of its unsent reports is what the server will make of them.

Each story runs on the real server, and through the app's real overlay in Node. A row must be the
same in both, or be marked as unsure. GURNEY_STORIES sets how many stories each post gets.
"""

import json
import os
import shutil
import subprocess
import sys
from collections import Counter
from datetime import datetime
from pathlib import Path

import pytest

from tests.cast import Drill
from tests.pwa.stories import EVERYDAY, NAMES, POSTS, SMALL, Story, story

STORIES = int(os.environ.get("GURNEY_STORIES", "30"))


class Player(Drill):
    """Plays each story as an incident of its own."""

    def play(self, told):
        """The job for the overlay, and the server's rows after each offline report."""
        self.command.incident, self._cast = self.command.post("/scenarios", SMALL)["id"], {}
        for step in told.online:
            self._say(step)
        rows = self._once(**POSTS[told.post]).get("changes")["rows"]
        commands, truths = [], []
        for step in told.offline:
            commands.append(self._say(step, last=commands[-1] if commands else None))
            everything = self.command.get("changes")["rows"]
            truths.append({(row["kind"], row["key"]): row["data"] for row in everything})
        self.command.does("incident.close")  # or the next would share its receivers
        post = POSTS[told.post]
        by = {
            "role": post["role"],
            "channel": "app",
            "place": post.get("vehicle", post.get("site")),
        }
        return {"rows": rows, "commands": commands, "by": by}, truths

    def _say(self, step, last=None):
        """A refused command leaves the outbox, so it stands here as one that does nothing."""
        self.clock.wait(step.wait)
        fields = {"target": last["id"] if last else "none"} if step.kind == "undo" else step.fields
        fields = {**fields, "at": self.clock.now.isoformat()}
        answer = self._once(**POSTS[step.post]).tries(step.kind, **fields)
        if answer.status_code == 200:
            return {"id": answer.json["id"], "type": step.kind, **fields}
        assert step.kind in ("undo", "patient.edit"), f"{step}: {answer.text}"
        return {"id": "refused", "type": "undo", "target": "none", "at": fields["at"]}


def overlaid(jobs):
    node = shutil.which("node", path=Path(sys.executable).parent)
    if node is None:
        pytest.skip("missing program: node, which `make test` installs")
    script = Path(__file__).with_name("overlay.ts")
    return json.loads(subprocess.check_output([node, script], input=json.dumps(jobs), text=True))


def _minute(time):
    return time and f"{datetime.fromisoformat(time):%H:%M}"


def on_screen(kind, row, post):
    if kind == "vehicle":
        owed = row["owed"] if post in ("crew", "loading", "unit") else []
        return {
            **{name: row[name] for name in ("status", "destination")},
            **{name: _minute(row[name]) for name in ("departed_at", "eta")},
            "aboard": [(NAMES[it["tag"]], it["bound_for"]) for it in row["aboard"]],
            "asks the crew": post == "crew" and row["status"] == "arrived" and row["unwitnessed"],
            "owed": [(NAMES[it["tag"]], it["destination"], it["reported"]) for it in owed],
        }
    leg = row["ride"] or {}
    times = ("departed_at", "eta", "reported_at", "confirmed_at")
    return {
        **{name: row[name] for name in ("status", "site")},
        **{f"leg's {name}": leg.get(name) for name in ("vehicle", "origin", "destination")},
        **{f"leg's {name}": _minute(leg.get(name)) for name in times},
        "earlier legs": [(it["vehicle"], it["destination"]) for it in row["past"]],
    }


def first_difference(post, shown, truths, counts):
    """After how many reports the device is first wrong, and how."""
    for number, (device, truth) in enumerate(zip(shown, truths, strict=True), 1):
        found = []
        for kind, key, row in ((k, *each) for k in device for each in device[k].items()):
            counts["unsure" if row.get("unsure") else "compared"] += 1
            if row.get("unsure"):
                continue
            name = NAMES.get(key, key)
            if (kind, key) not in truth:
                found.append(f"{name}: the server has no such row")
                continue
            ours, theirs = on_screen(kind, row, post), on_screen(kind, truth[kind, key], post)
            found += [
                f"{name}, {fact}: the device shows {ours[fact]}, and the server {theirs[fact]}"
                for fact in ours
                if ours[fact] != theirs[fact]
            ]
        if found:
            return number, found
    return None


def shortest(player, told):
    """The story with every step left out that the difference does not need, in words."""

    def difference(tried):
        job, truths = player.play(tried)
        return first_difference(told.post, overlaid([job])[0], truths, Counter())

    number, found = difference(told)
    told = told._replace(offline=told.offline[:number])
    for part in ("offline", "online"):
        for index in reversed(range(len(getattr(told, part)))):
            steps = getattr(told, part)
            shorter = told._replace(**{part: steps[:index] + steps[index + 1 :]})
            if still := difference(shorter):
                told, found = shorter, still[1]
    return "\n".join(
        map(str, [*told.online, f"-- {told.post} goes offline", *told.offline, *found])
    )


def test_the_device_is_sure_and_right_about_everyday_trips(gurney, client):
    jobs, truths = zip(*map(Player(gurney, client, SMALL).play, EVERYDAY.values()), strict=True)
    found = {}
    for (name, told), shown, truth in zip(EVERYDAY.items(), overlaid(jobs), truths, strict=True):
        counts: Counter[str] = Counter()
        found[name] = (first_difference(told.post, shown, truth, counts), counts["unsure"])
    assert found == dict.fromkeys(EVERYDAY, (None, 0))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("post", "most_unsure"),
    [("crew", 0.6), ("loading", 0.2), ("receiver", 0.6), ("staging", 0.1), ("unit", 0.1)],
)
def test_the_device_shows_what_the_server_will(gurney, client, post, most_unsure):
    player = Player(gurney, client, SMALL)
    stories: list[Story] = [story(post, seed) for seed in range(STORIES)]
    jobs, truths = zip(*map(player.play, stories), strict=True)
    counts: Counter[str] = Counter()
    results = zip(stories, overlaid(jobs), truths, strict=True)
    wrong = [told for told, shown, truth in results if first_difference(post, shown, truth, counts)]
    if wrong:
        examples = "\n\n".join(shortest(player, told) for told in wrong[:3])
        pytest.fail(f"{len(wrong)} of {STORIES} stories differ:\n\n{examples}", pytrace=False)
    print(f"{post}: {dict(counts)}")
    assert counts["unsure"] <= most_unsure * counts.total(), "to be unsure of all is no answer"
