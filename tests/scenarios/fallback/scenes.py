"""Openings for the members and officers who do without Telegram."""

import re

from bot.flows.personal_links import personal_link
from db.models import Member, Response
from tests.harness.stories import call_out, small_team
from tests.scenarios.fallback.services import LinkPage

CHAT_WORDS = re.compile(
    r"(?i)\bkeys?\b|text box|\btouches?\b|zone de (texte|saisie)|(?<!\S)/[a-z]{2}|\ba pin\b"
)


def told_to_go(net, services, language="en"):
    """Lea has no Telegram, and has said yes by the link in her SMS. The commander is on scene."""
    services.use(net, "sms")
    scene = small_team(net, 0)
    scene.lea = net.member("Lea Roy", language=language, group="Ridge", linked=False)
    call_out(scene.officer)
    scene.chief.press("Take command")
    scene.chief.say("/arrived")
    scene.link = services.expect(scene.lea, "sms", "http").link
    page = scene.page = LinkPage(net)
    page.visit(scene.link)
    page.press("Yes" if language == "en" else "Oui")
    net.ignore(scene.officer, scene.chief)
    return scene


def open_person(net, officer, phone):
    """Show the officer the member's card in their latest operation, and return the response's id."""
    response_id = net.look(lambda work: work.all(Response, Response.member_id == phone.member_id)[-1].id)
    officer.forge(f"c.person:{response_id}")
    return response_id


def desk_link(net, phone, path="/desk"):
    return net.look(lambda work: personal_link(work, work.get(Member, phone.member_id), path))
