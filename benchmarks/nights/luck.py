"""What can go wrong, and how often. Each rough night draws its own half of the list, since a night
with everything at once would bury a rare fault under alerts."""

from random import Random

MISHAPS = {
    "divert": 0.25,
    "turn back": 0.12,
    "traffic": 0.25,
    "breakdown": 0.2,
    "death on the road": 0.12,
    "refusal": 0.2,
    "second stop unplanned": 0.3,
    "walks off": 0.1,
    "sent on": 0.15,
    "sent back": 0.15,
    "leaves the receiver": 0.15,
    "never leaves": 0.9,
    "unfit vehicle": 0.4,
    "receiver closes": 0.7,
    "own admission": 0.8,
    "second incident": 0.6,
    "marked unaccounted": 0.7,
}
SLIPS = {
    "forgotten": 0.08,
    "late": 0.08,
    "repeated": 0.08,
    "early": 0.15,
    "answers the notice": 0.3,
    "repeat for an earlier trip": 0.5,
    "wrong tag": 0.08,
    "wrong vehicle": 0.1,
    "mistyped tag": 0.1,
    "stray unload": 0.1,
    "wrong merge": 0.7,
    "re-import": 0.9,
}
CHANNEL_FAULTS = {
    "text lost": 0.1,
    "text delayed": 0.15,
    "delivered twice": 0.1,
    "tablet offline": 0.4,
    "wrong clock": 0.4,
}
CHANCES = MISHAPS | SLIPS | CHANNEL_FAULTS


class Luck:
    def __init__(self, seed: int, *, calm: bool) -> None:
        self._dice = {name: Random(f"{seed} {name}") for name in CHANCES}
        self._possible = {name for name in CHANCES if not calm and self._dice[name].random() < 0.5}
        self.calm = calm
        self.struck: list[str] = []

    def strikes(self, name: str) -> bool:
        hit = self._dice[name].random() < CHANCES[name] and name in self._possible
        if hit:
            self.struck.append(name)
        return hit
