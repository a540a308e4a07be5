"""The ledger of claims on patients, and of the crews whose job is over."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import bindparam, delete, select, update

from app.store.shelf import INCIDENT, Shelf
from app.store.tables import ClaimRow, ReleaseRow


class Claim(NamedTuple):
    tag: str
    post: str
    seq: int
    at: datetime
    shown: bool
    allowed_by: str | None = None


_ALL = select(*(getattr(ClaimRow, name) for name in Claim._fields)).where(
    ClaimRow.incident == INCIDENT
)
_ON = _ALL.where(ClaimRow.tag == bindparam("patient"))
_BY = _ALL.where(ClaimRow.post == bindparam("by")).order_by(ClaimRow.seq, ClaimRow.tag)
_ONE = (
    ClaimRow.incident == INCIDENT,
    ClaimRow.tag == bindparam("patient"),
    ClaimRow.post == bindparam("by"),
)
_DROP = delete(ClaimRow).where(*_ONE)
_SHOW = update(ClaimRow).where(*_ONE).values(shown=True, allowed_by=bindparam("who"))
_OF_VEHICLE = (ReleaseRow.incident == INCIDENT, ReleaseRow.vehicle == bindparam("callsign"))
_RELEASED = select(ReleaseRow.at).where(*_OF_VEHICLE)
_TAKE_BACK = delete(ReleaseRow).where(*_OF_VEHICLE)


class Ledger(Shelf):
    def on(self, tag: str) -> list[Claim]:
        return [Claim(*row) for row in self._rows(_ON, patient=tag)]

    def by(self, post: str) -> list[Claim]:
        """Oldest first."""
        return [Claim(*row) for row in self._rows(_BY, by=post)]

    def add(self, claim: Claim) -> None:
        self._insert(ClaimRow, [claim._asdict()])

    def drop(self, claim: Claim) -> None:
        self._rows(_DROP, patient=claim.tag, by=claim.post)

    def show(self, claim: Claim, allowed_by: str | None = None) -> None:
        self._rows(_SHOW, patient=claim.tag, by=claim.post, who=allowed_by)

    def released_at(self, callsign: str) -> datetime | None:
        return next((at for (at,) in self._rows(_RELEASED, callsign=callsign)), None)

    def release(self, callsign: str, at: datetime) -> None:
        self._insert(ReleaseRow, [{"vehicle": callsign, "at": at}])

    def take_back(self, callsign: str) -> None:
        self._rows(_TAKE_BACK, callsign=callsign)
