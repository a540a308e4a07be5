"""What a channel talks to in tests: a desk, a clock, and stand-ins for Twilio and for a TNC."""

import base64
import json
import re
import socket
import threading
from collections import deque
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, urlencode, urlsplit

import ax25

from app.domain.errors import Unavailable
from app.gateway.channels.base import Outgoing
from app.gateway.channels.radio import kiss

CREW = "+15555550123"


class Clock:
    def __init__(self, now=datetime(2026, 3, 1, 12, tzinfo=UTC)):
        self.now = now

    def __call__(self):
        return self.now

    def skip(self, seconds):
        self.now += timedelta(seconds=seconds)


class Desk:
    def __init__(self):
        self.texts, self.receipts, self.available = [], [], True

    def heard(self, text):
        self._store(self.texts, text)

    def receipt(self, receipt):
        self._store(self.receipts, receipt)

    @property
    def bodies(self):
        return [text.body for text in self.texts]

    @property
    def outcomes(self):
        return [(receipt.id, receipt.status) for receipt in self.receipts]

    def _store(self, shelf, item):
        if not self.available:
            raise Unavailable("The database is locked.")
        shelf.append(item)


def outgoing(body="M12 to bay 2", to=CREW, id="try-1", minutes=30):
    return Outgoing(id, to, body, timedelta(minutes=minutes))


def documented(language):
    """A sample configuration from the manual, so that the tests prove it."""
    manual = (Path(__file__).parents[3] / "docs/channels.md").read_text()
    return re.search(rf"```{language}\n(.*?)```", manual, re.DOTALL)[1]


class FakeTwilio:
    """The part of Twilio's API that Gurney uses, on loopback. Use it in a `with`.

    `sent` holds the form of each text accepted, with its "Sid". `fail`, `hang` and `answer_with`
    each spoil one coming request, in order: a send, or with method="GET" a listing or a photo.
    """

    SID, TOKEN, NUMBER = "AC" + "0" * 32, "stand-in-token", "+15555550100"

    def __init__(self, token=TOKEN):
        self.sent, self.requests = [], []
        self.down = False
        self.page_size = 1000
        self._credentials = "Basic " + base64.b64encode(f"{self.SID}:{token}".encode()).decode()
        self._inbound, self._media = [], {}
        self._spoilers = {"GET": deque(), "POST": deque()}
        self._closing = threading.Event()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.twilio = self
        self._root = f"/2010-04-01/Accounts/{self.SID}/Messages"
        self.url = self.store_url = f"http://127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._closing.set()
        self._server.shutdown()
        self._server.server_close()

    def fail(self, status, code=None, method="POST"):
        self._spoilers[method].append(lambda: _error(status, code))

    def hang(self, method="POST"):
        self._spoilers[method].append(lambda: self._closing.wait(30) and None)

    def answer_with(self, status, content, method="POST"):
        self._spoilers[method].append(lambda: (status, {}, content))

    def receive(self, sender, body, at, media=(), **fields):
        """List an inbound text, with (content type, bytes) media. Returns its webhook form."""
        sid = f"{'MM' if media else 'SM'}1{len(self._inbound):031}"
        form = {"MessageSid": sid, "From": sender, "To": self.NUMBER, "Body": body}
        form["NumMedia"] = str(len(media))
        for n, (kind, content) in enumerate(media):
            path = f"{self._root}/{sid}/Media/ME{n:032}"
            self._media[path] = (kind, content)
            form |= {f"MediaUrl{n}": self.url + path, f"MediaContentType{n}": kind}
        listed = {"sid": sid, "from": sender, "to": self.NUMBER, "body": body}
        listed |= {"direction": "inbound", "status": "received", "num_media": form["NumMedia"]}
        self._inbound.append((at, listed | {"date_sent": format_datetime(at)} | fields))
        return form

    def callback(self, sent, status, code=None):
        """The URL and form of a status callback for one of `sent`, to be signed and posted."""
        form = {"MessageSid": sent["Sid"], "MessageStatus": status, "To": sent["To"]}
        return sent["StatusCallback"], form | ({"ErrorCode": str(code)} if code else {})

    def answer(self, method, path, fields, credentials):
        self.requests.append((method, path, credentials))
        if self.down:
            return None
        if self._spoilers[method]:
            return self._spoilers[method].popleft()()
        if (stored := path.removeprefix("/store")) != path and stored in self._media:
            return 200, {}, self._media[stored][1]
        if credentials != self._credentials:
            return _error(401, 20003)
        if path == f"{self._root}.json":
            return self._create(fields) if method == "POST" else self._list(fields)
        if path.endswith("/Media.json"):
            media = [
                {"content_type": kind, "uri": f"{at}.json"}
                for at, (kind, _) in self._media.items()
                if at.startswith(path.removesuffix(".json"))
            ]
            return _json(200, {"media_list": media, "next_page_uri": None})
        if path in self._media:
            return 307, {"Location": f"{self.store_url}/store{path}"}, b""
        return _error(404, 20404)

    def _create(self, form):
        sid = f"SM2{len(self.sent):031}"
        self.sent.append(form | {"Sid": sid})
        return _json(201, {"sid": sid, "status": "queued"})

    def _list(self, query):
        since = datetime.fromisoformat(query["DateSent>"])
        oldest_first = sorted(self._inbound, key=lambda entry: entry[0])
        found = [m for at, m in oldest_first[::-1] if at >= since and m["to"] == query["To"]]
        page, size = int(query.get("Page", 0)), min(int(query["PageSize"]), self.page_size)
        more = f"{self._root}.json?{urlencode(query | {'Page': page + 1})}"
        rest = found[page * size :]
        return _json(200, {"messages": rest[:size], "next_page_uri": more if rest[size:] else None})


def _json(status, content):
    return status, {"Content-Type": "application/json"}, json.dumps(content).encode()


def _error(status, code):
    return _json(status, {"status": status, "code": code, "message": "Twilio's own wording"})


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlsplit(self.path)
        form = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        fields = dict(parse_qsl(form or url.query))
        credentials = self.headers.get("Authorization")
        if answer := self.server.twilio.answer(self.command, url.path, fields, credentials):
            status, headers, content = answer
            self.send_response(status)
            for name, value in {**headers, "Content-Length": len(content)}.items():
                self.send_header(name, value)
            with suppress(ConnectionError):
                self.end_headers()
                self.wfile.write(content)

    def do_POST(self):
        self.do_GET()

    def log_message(self, *_):
        pass


def frame(sender, information):
    data = information.encode() if isinstance(information, str) else information
    control = ax25.Control(ax25.FrameType.UI)
    return bytes(ax25.Frame("APRS", sender, control=control, pid=0xF0, data=data))


class FakeTnc:
    """A KISS port on loopback. It refuses connections until `listen`."""

    def __init__(self):
        self._listener = socket.socket()
        self._listener.bind(("127.0.0.1", 0))
        self._listener.settimeout(60)
        self._client = None
        self._unwrapper = kiss.Unwrapper()
        self.host, self.port = self._listener.getsockname()

    def listen(self):
        self._listener.listen()

    def accept(self):
        self.hang_up()
        self._client, _ = self._listener.accept()
        self._client.settimeout(60)
        self._client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def write(self, data):
        self._client.sendall(data)

    def hear(self, sender, information):
        self.write(kiss.wrapped(frame(sender, information)))

    def transmitted(self, radio=None):
        """The information field of each packet since the last call.

        A marker goes down `radio`'s own connection, behind all that it has sent. With no `radio`,
        this reads until the other end hangs up.
        """
        marker = frame("N0CALL", "end of transmission")
        if radio:
            assert radio._link.transmit(marker, datetime.now(UTC))
        frames = []
        while marker not in frames and (data := self._client.recv(65536)):
            frames += self._unwrapper.feed(data)
        return [ax25.Frame.unpack(each).data.decode() for each in frames if each != marker]

    def hang_up(self):
        if self._client:
            self._client.close()

    def close(self):
        self.hang_up()
        self._listener.close()
