"""A real mail server and a real HTTP endpoint on loopback, and a phone's view of a link."""

import json
import re
import socket
import threading
from contextlib import contextmanager
from dataclasses import dataclass
from email import message_from_bytes, policy
from html import unescape
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from aiosmtpd.controller import Controller

from bot.flows.people import erasure
from db.models import Member
from tests.harness.browsing import Browser, serve_pages
from tests.harness.phone import words


@dataclass
class Received:
    channel: str
    to: str
    title: str
    text: str

    @property
    def link(self):
        return re.search(r"http://127\.0\.0\.1:\d+/a/\w+", self.text)[0]


class Services:
    def __init__(self):
        self.unread, self.broken, self.refused = [], set(), []
        self.open = threading.Event()  # cleared, the HTTP endpoint hangs
        self.open.set()

    def settings(self, *names, **options):
        gateway = f"json://127.0.0.1:{self.http_port}"
        channels = {
            "sms": {"name": "SMS", "url": f"{gateway}/sms?:to={{phone}}", "longest": 320},
            "email": {
                "name": {"fr": "Courriel", "en": "E-mail"},
                "url": f"mailto://127.0.0.1:{self.smtp_port}/{{email}}?from=rappel@example.org",
            },
            "push": {
                "url": f"{gateway}/push?:to={{address}}",
                "emergency_url": f"{gateway}/siren?:to={{address}}",
            },
            "voice": {"url": f"{gateway}/voice?:to={{phone}}", "spoken": True},
            "mute": {"url": f"{gateway}/mute?:to={{phone}}", "silent": True},
        }
        return {name: channels[name] | options for name in names}

    def use(self, net, *names, **options):
        """Before the bot starts, or restarts."""
        net.configure(channels=self.settings(*names, **options))
        serve_pages(net)

    def of(self, phone):
        own = (f"+1{phone.number.replace('-', '')}", email_of(phone), f"topic-{phone.chat.id}")
        return [one for one in self.unread if one.to in own]

    def expect(self, phone, channel, *fragments):
        for one in self.of(phone):
            if one.channel == channel and all(fragment in one.text for fragment in fragments):
                self.unread.remove(one)
                return one
        raise AssertionError(f"{phone.name} got no {channel} with {fragments}: {self.unread}")

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        mail = message_from_bytes(envelope.content, policy=policy.default)
        text = words(mail.get_body(("plain",)).get_content())
        self.unread += [Received("email", to, mail["subject"], text) for to in envelope.rcpt_tos]
        return "250 OK"


def email_of(phone):
    return f"a.member+{phone.chat.id}@example.org"


def give_email(net, *phones):
    for phone in phones:
        net.look(lambda work, one=phone: setattr(work.get(Member, one.member_id), "email", email_of(one)))


def forget(net, phone):
    def erase(work):
        member = work.get(Member, phone.member_id)
        erasure.forget(work, member, erasure.traces_of(work, member))

    net.look(erase)


@contextmanager
def running_services():
    services = Services()

    class Gateway(BaseHTTPRequestHandler):
        def do_POST(self):
            body = json.loads(self.rfile.read(int(self.headers["content-length"])))
            received = Received(self.path.strip("/"), body["to"], body["title"], words(body["message"]))
            is_broken = received.channel in services.broken
            (services.refused if is_broken else services.unread).append(received)
            services.open.wait(120)
            self.send_response(503 if is_broken else 200)
            self.end_headers()

        def log_message(self, *arguments):
            pass

    with socket.create_server(("127.0.0.1", 0)) as probe:
        services.smtp_port = probe.getsockname()[1]
    mail = Controller(
        services, "127.0.0.1", services.smtp_port, server_hostname="localhost", ready_timeout=120
    )
    mail.start()
    with ThreadingHTTPServer(("127.0.0.1", 0), Gateway) as gateway:
        services.http_port = gateway.server_port
        threading.Thread(target=gateway.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield services
        finally:
            services.open.set()
            gateway.shutdown()
            mail.stop()


def read(html):
    return " ".join(words(unescape(re.sub(r"<[^>]+>", " ", html))).split())


def button(html, label):
    """Its data, and the card that it is on."""
    for card in re.split(r"(?=<article)", html):
        for data, text in re.findall(r'<button name="press" value="([^"]*)"[^>]*>([^<]*)', card):
            if read(text).startswith(label):
                return unescape(data), re.search(r'id="([\w-]+)"', card)[1]
    raise AssertionError(f"no button {label!r} in: {read(html)}")


class LinkPage(Browser):
    """One person's browser. Each method gives what the page then says."""

    def __init__(self, net):
        super().__init__(net)
        self.net = net
        self.headers.update({"accept": "text/html", "accept-language": "en"})

    def visit(self, link):
        self.link, self.html = link, self.get(link).text
        return read(self.html)

    def submit(self, **form):
        self.html = self.post(self.link, data=form).text
        self.net.settle()
        return read(self.html)

    def press(self, label):
        return self.submit(press=button(self.html, label)[0])

    def type(self, text):
        return self.submit(text=text, field=re.search(r'name="field" value="([^"]*)"', self.html)[1])


class Desk(Browser):
    """Signed in, on /desk."""

    def __init__(self, net, link):
        super().__init__(net)
        self.net = net
        self.sign_in(link)

    def shows(self):
        return read(self.get("/desk/live").text)

    def do(self, **body):
        answer = self.post("/desk", json=body).json()
        self.net.settle()
        return words(answer.get("said", answer.get("error")))

    def press(self, label):
        data, on = button(self.get("/desk/live").text, label)
        return self.do(press=data, on=on)
