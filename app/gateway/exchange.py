"""The gateway as a whole: its channels, what comes in, and what goes out."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.gateway.asking import chase_bad_news
from app.gateway.channels.base import Channel, Incoming, Receipt
from app.gateway.channels.twilio_api import TwilioChannel
from app.gateway.inbound import Reception
from app.gateway.outbound import Dispatch
from app.services.core import Gurney


class Exchange:
    def __init__(self, gurney: Gurney, channels: Sequence[Channel]) -> None:
        """Outgoing texts prefer the earlier channels."""
        twilio = next((each for each in channels if isinstance(each, TwilioChannel)), None)
        self.channels = channels
        self.reception = Reception(gurney, twilio.fetch_photo if twilio else None)
        self.dispatch = Dispatch(gurney, channels)
        gurney.media |= {channel.medium for channel in channels}
        self._gurney = gurney
        self._db, self._leads = gurney.db, gurney.db.leads()

    def see_who_leads(self) -> None:
        """Of several processes, one works the channels. Any of them answers a webhook."""
        self._leads = self._db.leads()

    def turn(self, channel: Channel) -> None:
        """One round of a channel's work. Each has its own loop, so a dead one slows no other."""
        if not self._leads:
            return
        try:
            channel.poll(_Desk(self, channel.name))
        finally:
            self.dispatch.send_next(channel)

    def tidy(self) -> None:
        self.dispatch.tidy()
        self.reception.recover()
        chase_bad_news(self._gurney)


@dataclass(frozen=True)
class _Desk:
    exchange: Exchange
    via: str

    def heard(self, text: Incoming) -> None:
        self.exchange.reception.receive(text, self.via)

    def receipt(self, receipt: Receipt) -> None:
        self.exchange.dispatch.receipt(receipt)
