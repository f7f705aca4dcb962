"""Installed from a wheel and started in another folder, it runs all four procedures in both languages."""

import json
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

from bot.wording import Reader, _, plain
from locales.extract import ROOT

ROLES = {"cso": "", "cog": "", "coordinator": "", "alert_officer": "", "commander": "Ridge", "": "Ridge"}
ROLES |= {"operations_lead": "Centre", "operator": "Centre"}
TYPED = {
    "en": {
        "request": "/request\nreason: relief\ntype: on foot\nnumber: 2\n"
        "when: in 2h\ncontact: Sgt Roy 418 555-0142\nplace: P2",
        "respond": "/respond 2 in 2h",
        "callout": "/callout 333 Lost child",
        "alert": "/evacuation alert Gas leak",
        "cancel": "/evacuation cancel",
    },
    "fr": {
        "request": "/demande\nmotif: relève\ntype: à pied\nnombre: 2\n"
        "quand: dans 2h\ncontact: Sgt Roy 418 555-0142\nlieu: P2",
        "respond": "/répondre 2 dans 2h",
        "callout": "/appel 333 Enfant perdu",
        "alert": "/évacuation alerte Fuite de gaz",
        "cancel": "/évacuation annulation",
    },
}


def install(folder):
    """Into a new environment that borrows the dependencies, but not the checkout, from this one."""

    def run(*command):
        subprocess.run([str(part) for part in command], check=True, capture_output=True)

    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT)
    run(sys.executable, "-m", "venv", "--without-pip", folder / "venv")
    python = folder / "venv" / "bin" / "python"
    run(
        sys.executable,
        "-m",
        "pip",
        "--python",
        python,
        "install",
        "--no-deps",
        "--no-index",
        *folder.glob("*.whl"),
    )
    (packages,) = (folder / "venv" / "lib").glob("*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return folder / "venv" / "bin" / "rappel"


def play(net, phones, language):
    cso, cog, coordinator, officer, chief, member, lead, operator = phones
    typed = TYPED[language]

    def opening(english):
        """Up to the first value, in the reader's language."""
        values = dict.fromkeys(re.findall(r"{(\w+)}", english), "\0")
        return plain(_(english, **values), Reader(language)).split("\0")[0].replace("\u00a0", " ")

    def press(phone, english):
        message, data = net.eventually(lambda: phone.button(opening(english)))
        tap = net.act(lambda world: world.tap(phone.chat, message, data))
        net.eventually(lambda: tap.toast is not None)
        assert not tap.alert, tap.toast

    def sees(phone, english):
        return net.eventually(lambda: phone.sees(opening(english)))

    cso.say(typed["request"])
    press(cso, "Send the request")
    press(cog, "Relay as {number}")
    coordinator.say(typed["respond"])
    press(cog, "Confirm to {role}")
    press(cso, "Acknowledge")

    officer.say(typed["callout"])
    press(officer, "Send the callout")
    press(member, "Yes")
    press(chief, "Take command")
    press(member, "I am on my way")
    press(member, "I have arrived")
    chief.say("/arrived")

    member.say("MAYDAY")
    sees(member, "Where? Floor and side, or send a pin.")
    press(chief, "Acknowledge")
    press(chief, "I am OK")
    press(chief, "Cancel the MAYDAY")
    press(chief, "Seen out and safe")
    press(chief, "I attest: end the MAYDAY")
    sees(member, "✅ MAYDAY cancelled: {name}")
    sees(chief, "✅ PAR complete: {figures}")

    operator.say(typed["alert"])
    press(operator, "Raise the alert")
    net.eventually(lambda: lead.sees(typed["alert"].split(maxsplit=2)[2], "☐ 1."))
    lead.say(typed["cancel"])
    press(lead, "Send the cancellation")
    net.eventually(lambda: operator.sees("cancelled" if language == "en" else "annulée"))

    officer.say("/standdown found")
    officer.say("yes")
    for phone in (member, chief):
        phone.say("/home")
    press(officer, "Close the operation")


def test_the_installed_command_runs_the_four_procedures_in_both_languages(outside, tmp_path_factory):
    net = outside
    net.command = [str(install(tmp_path_factory.mktemp("installed")))]
    del net.environment["PYTHONPATH"]
    where = subprocess.check_output(
        [Path(net.command[0]).with_name("python"), "-c", "import bot; print(bot)"],
        cwd=net.folder,
        env=net.environment,
        text=True,
    )
    assert str(ROOT / "bot") not in where

    phones = [net.stranger(f"Invented {role or 'member'}") for role in ROLES]
    rows = [f"{one.name},{role},{ROLES[role]},{one.chat.id}" for one, role in zip(phones, ROLES, strict=True)]
    (net.folder / "roster.csv").write_text("\n".join(["name,roles,group,telegram_id", *rows]))
    imported = net.rappel("roster", "import", "roster.csv")
    assert imported.returncode == 0, imported.stderr

    with net.running() as process:
        link = net.eventually(lambda: re.search(r"\?start=([\w-]+)", net.output))
        admin = net.stranger("Invented admin")
        admin.say(f"/start {link[1]}")
        net.eventually(lambda: admin.sees("Admin"))
        for language in ("en", "fr"):
            for phone in phones:
                phone.say(f"/language {language}")
            play(net, phones, language)
    assert process.returncode == 0 and "ERROR" not in net.output
    numbers = [operation["number"] for operation in json.loads(net.rappel("operations", "--json").stdout)]
    assert len(numbers) == 6
    assert "MAYDAY acknowledged · Invented commander" in net.rappel("journal", numbers[1]).stdout
