"""A channel's URL, the addresses put into it, and a message cut to a service's length."""

import itertools
import re
from pathlib import Path

import pytest
from babel.messages.pofile import read_po
from hypothesis import example, given, settings
from hypothesis import strategies as st

import locales
from bot.channels.fallback import SAMPLES, fitted, is_understood, service_for
from bot.engine.fallback.deliveries import Letter
from bot.engine.fallback.shortening import messages
from bot.parsing.fallback import SHAPES, Blank, blank_in, recipient
from bot.settings import BadSettings, FallbackChannel
from bot.settings.loading import load_settings
from bot.wording import Localized, Medium, Phrase, Reader, plain

# Those of docs/fallback.md. None is ever contacted.
TWILIO = f"twilio://AC{'a' * 32}:{'b' * 32}@14185550199/{{phone}}"
URLS = [
    TWILIO,
    f"{TWILIO}?method=call",
    "mailtos://rappel:password@smtp.example.org/{email}?from=rappel@example.org",
    "ntfys://ntfy.example.org/{address}?priority=max",
    f"pover://{{address}}@{'c' * 30}?priority=emergency",
    "jsons://gateway.example.org/sms?:to={phone}",
]
NEARLY = st.tuples(
    st.sampled_from(["", "418 555-0142", "ana", "ana@example.org", "+14185550142"]),
    st.text("@/?&=#:;,'\"%2F.+-_ \n\\<>a1é", max_size=6),
    st.sampled_from(["", "evil.example", "ben@evil.example", "smtp=evil.example", "418 555-0143"]),
).map("".join)


def where_and_to_whom(service):
    server = [getattr(service, name, None) for name in ("host", "port", "smtp_host", "secure", "mode")]
    own = getattr(service, "payload_extras", {}).get("to") or getattr(service, "user_key", None)
    targets = [own] if own else getattr(service, "topics", None) or service.targets
    return server, [one if isinstance(one, str) else one[1] for one in targets]


@pytest.mark.parametrize("url", URLS)
@settings(max_examples=40)
@given(data=st.data())
def test_an_address_is_refused_or_is_the_one_recipient_on_the_same_server(url, data):
    blank = blank_in(url)
    written = data.draw(NEARLY | st.from_regex(SHAPES[blank], fullmatch=True))
    address = recipient(blank, written, "CA")
    if address and (service := service_for(url, address)):
        server, recipients = where_and_to_whom(service)
        assert server == where_and_to_whom(service_for(url, SAMPLES[blank]))[0]
        assert recipients in ([address], [])


def test_ordinary_addresses_are_taken_and_ambiguous_ones_are_not():
    assert recipient(Blank.PHONE, "(418) 555-0142", "CA") == "+14185550142"
    assert recipient(Blank.EMAIL, " a.b+sar@example.org ", "CA") == "a.b+sar@example.org"
    assert recipient(Blank.PHONE, "418 555-0142 ext. 12", "CA") is None
    assert recipient(Blank.EMAIL, "o'neil@example.org", "CA") is None
    assert all(is_understood(FallbackChannel(url=url)) for url in URLS)
    assert not is_understood(FallbackChannel(url="nosuchservice://host/{phone}"))


@pytest.mark.parametrize(
    "url",
    [
        "ntfy://{address}",
        "json://{address}.example.org/",
        "json://user:{phone}@example.org/",
        "mailto://u:secret@example.org?smtp={address}",
        "json://example.org/{phone}/{email}",
        "json://example.org/{name}",
        "json://example.org/everyone",
    ],
)
def test_a_blank_that_could_choose_the_server_stops_start_up_without_showing_the_url(
    url, monkeypatch, tmp_path
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("RAPPEL_CHANNELS__SMS__URL", url)
    with pytest.raises(BadSettings) as refusal:
        load_settings()
    said = plain(list(refusal.value.faults), Reader("en"))
    assert "channels.sms.url must be an Apprise URL with one of {phone}" in said and url not in said


def test_a_secret_url_from_the_environment_joins_the_channel_in_the_file(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rappel.toml").write_text("[channels.sms]\nlongest = 300\n")
    monkeypatch.setenv("RAPPEL_CHANNELS__SMS__URL", TWILIO)
    channels = load_settings().channels
    assert (channels["sms"].longest, channels["sms"].blank) == (300, Blank.PHONE)
    assert "bbbb" not in repr(channels)


@given(st.text(min_size=1, max_size=300), st.text(max_size=300), st.integers(100, 400))
@example("MAYDAY " * 40, "At 45.31720, -72.23860", 160)
def test_a_message_fits_its_service_and_keeps_its_whole_link(title, details, room):
    link = f"Answer: https://rappel.example.org/a/{'0' * 24}"
    text = fitted(Letter(1, "sms", "", False, title, link, details), room)
    assert len(text) <= room and f"\n{link}" in text
    if len(title) + len(link) + len(details) + 2 <= room:
        assert text.startswith(title) and text.endswith(details)


@pytest.mark.parametrize("user", ["rappel@example.org", "rappel%40example.org"])
def test_a_mail_account_on_port_465_is_read_as_its_provider_means_it(user):
    url = f"mailtos://{user}:p@ss@smtp.example.org:465/{{email}}?from=rappel@example.org"
    mail = service_for(url, "ana@example.org")
    assert (mail.user, mail.password, mail.smtp_host) == ("rappel@example.org", "p@ss", "smtp.example.org")
    assert mail.secure_mode == "ssl"
    assert service_for(f"{url}&mode=starttls", "ana@example.org").secure_mode == "starttls"


def test_a_provider_gets_time_to_answer_and_an_emergency_repeats_each_minute_unless_the_url_says_otherwise():
    pushover = f"pover://{{address}}@{'c' * 30}?priority=emergency"
    assert service_for(pushover, "a" * 30).interval == 60
    assert service_for(f"{pushover}&interval=30", "a" * 30).interval == 30
    assert service_for(TWILIO, "+14185550142").socket_read_timeout == 15
    assert service_for(f"{TWILIO}?rto=2", "+14185550142").socket_read_timeout == 2


LINES = st.lists(st.from_regex(r"[a-zé]{1,12}( [a-zé]{1,12}){0,20}", fullmatch=True), max_size=4)


@settings(max_examples=150)
@given(LINES, LINES, st.integers(100, 400), st.sampled_from(["", "EXERCISE · "]))
def test_no_instruction_is_ever_cut_and_each_further_message_keeps_an_exercises_mark(
    facts, orders, room, mark
):
    orders = [f"Order {order}." for order in orders]
    subject = "A hiker of 72 is lost near the ridge trail, north sector of the park"
    link = f"Answer: https://rappel.example.org/a/{'0' * 24}"
    title, details = f"{mark}Callout: {subject}. Can you go?", "\n".join([*facts, *orders])
    sent = messages(Letter(1, "sms", "", False, title, link, details, tuple(orders), (subject,), mark), room)
    assert all(len(one) <= room and one.startswith(mark) for one in sent) and link in sent[0]
    words = " ".join(" ".join(one.removeprefix(mark) for one in sent).split())
    assert all(order in words for order in orders) and "Can you go?" in words


@pytest.mark.parametrize("medium", [Medium.LINK, Medium.SHARED])
def test_no_sentence_outside_the_chat_names_a_command_but_what_people_typed_stays(medium):
    for catalogue in (Path(locales.__file__).parent / "fr").glob("*.po"):
        with catalogue.open("rb") as file:
            texts = [one.id for one in read_po(file) if isinstance(one.id, str) and " /" in f" {one.id}"]
        for text, language in itertools.product(texts, ("en", "fr")):
            phrase = Phrase(text, dict.fromkeys(re.findall(r"{(\w+)}", text), "x"))
            assert not re.search(r"(?<!\S)/[a-z]{2}", plain(phrase, Reader(language, medium=medium)))
    assert (
        plain(Phrase("Hello, {name}", {"name": "try /ack."}), Reader("en", medium=medium))
        == "Hello, try /ack."
    )
    step = Localized(
        "Relisez les étapes\u00a0: /evacuation cahier.", "Reread the steps: /evacuation booklet."
    )
    assert plain(step, Reader("fr", medium=medium)) == "Relisez les étapes."
    assert plain(step, Reader("en")) == step.en
