"""Join codes, and the devices and phones that have joined."""

from typing import Annotated

import qrcode
from pydantic import StringConstraints

from app.domain.audiences import Actor
from app.domain.commands.incident import AlertId
from app.domain.fields import Input, Name
from app.gateway.channels.wiring import address_of
from app.routes.access import ANYONE, COMMAND, caller_address, gurney, in_incident, public_url
from app.routes.endpoint import Routes
from app.services import claims, devices, joining
from app.services.devices import Device, SignedIn
from app.services.joining import Invitation, JoinCode, NewCode, NewPhone

routes = Routes("joining")


class TypedCode(Input):
    code: Annotated[str, StringConstraints(max_length=40)]


class Joining(TypedCode):
    name: Name


class Poster(JoinCode):
    url: str
    qr: list[str]
    """The URL as a QR code: a string of 0s and 1s for each row."""
    text_number: str | None
    """Where a phone with no data can text JOIN and the code."""


class Revoking(Input):
    devices: bool = False
    """Also sign out everyone who joined with it."""


class Allowing(Input):
    alert: AlertId
    """The key of the `claims` alert that command has read."""


def _poster(code: JoinCode) -> Poster:
    url = joining.link(public_url(), code)
    symbol = qrcode.QRCode(border=0, mask_pattern=2)  # trying all eight masks takes 8 times as long
    symbol.add_data(url)
    rows = ["".join("01"[dark] for dark in row) for row in symbol.get_matrix()]
    return Poster(
        **dict(code), url=url, qr=rows, text_number=next(iter(gurney().config.text_numbers), None)
    )


@routes("POST /join/preview", ANYONE)
def preview(body: TypedCode) -> Invitation:
    """What a join code is for."""
    return joining.preview(gurney(), body.code, caller_address())


@routes("POST /join", ANYONE, status=201)
def join(body: Joining) -> SignedIn:
    """Join with a code and a name."""
    return joining.join(gurney(), body.code, body.name, caller_address())


@routes("POST /incidents/<incident>/codes", in_incident("loading"), status=201)
def make_code(who: Actor, body: NewCode) -> Poster:
    """Make a join code. A loading lead can make one only for a crew."""
    return _poster(joining.make_code(gurney(), who, body))


@routes("GET /incidents/<incident>/codes", COMMAND)
def list_codes(who: Actor) -> list[Poster]:
    """The codes that still work."""
    return [_poster(code) for code in joining.live_codes(gurney(), who.incident)]


@routes("DELETE /incidents/<incident>/codes/<code>", COMMAND)
def revoke_code(who: Actor, code: str, query: Revoking) -> None:
    """Stop a code from working."""
    joining.revoke_code(gurney(), who.incident, code, query.devices)


@routes("GET /incidents/<incident>/devices", COMMAND)
def list_devices(who: Actor) -> list[Device]:
    """The browsers and phones that have joined."""
    return devices.in_incident(gurney(), who.incident)


@routes("POST /incidents/<incident>/devices", COMMAND, status=201)
def enrol_phone(who: Actor, body: NewPhone) -> Device:
    """Enrol a phone number or a radio callsign for a post, so that it can report by text."""
    address = address_of(body.phone, body.medium, gurney().config.phone_region)
    return gurney().write(who.incident, lambda r: joining.enrol(r, r.now, body, address))


@routes("DELETE /incidents/<incident>/devices/<device>", COMMAND)
def revoke_device(who: Actor, device: str) -> None:
    """Sign a device out, and close its socket."""
    devices.revoke(gurney(), device, who.incident)


@routes("POST /incidents/<incident>/claims/allow", COMMAND)
def allow_claims(who: Actor, body: Allowing) -> None:
    """Let a crew or facility see who the patients are that only it says it has."""
    gurney().write(who.incident, lambda record: claims.allow(record, who, body.alert))
