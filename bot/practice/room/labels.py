"""Holds the practice page's own words."""

from bot.wording import Reader, _, plain

LABELS = {
    "room": _("Practice room"),
    "invented": _("Invented people and data. Nothing leaves this computer."),
    "invented_short": _("Invented data"),
    "time": _("Time in the room"),
    "skip": _("Skip ahead"),
    "start_over": _("Start over"),
    "board": _("Live board"),
    "guide": _("Guided story"),
    "fold": _("Fold or unfold the guide"),
    "chapters": _("Chapters"),
    "fresh": _("Each chapter starts with fresh phones."),
    "opening": _("Setting the scene…"),
    "phones": _("Phones"),
    "play": _("Do it for me"),
    "or_yourself": _("Or do it yourself: follow the orange outline. You can try anything else, too."),
    "next_chapter": _("Next chapter"),
    "free_play": _("That is the whole story. The phones are yours: try any command from their menus."),
    "adrift": _("The story has taken another path, so this step cannot be played as written."),
    "pass_over": _("Skip this step"),
    "restart_chapter": _("Restart the chapter"),
    "your_turn": _("Your turn"),
    "unread": _("unread"),
    "edited": _("edited"),
    "message": _("Message"),
    "send": _("Send"),
    "commands": _("Command menu"),
    "pin": _("Send a pin"),
    "position": _("Latitude, longitude"),
    "bad_position": _("Give a latitude and a longitude, such as 45.3172, -72.2386."),
    "photo": _("Send a photo"),
    "photo_shown": _("Photo"),
    "block": _("Block the bot"),
    "unblock": _("Unblock the bot"),
    "blocked": _("The bot is blocked: its messages do not reach this phone."),
    "link": _("The practice room opens no outside link. Telegram would open:"),
    "copied": _("Copied:"),
    "react": _("React to this message"),
    "navigate": _("On a phone, this opens the navigation app at:"),
    "dismiss": _("Dismiss"),
    "offline": _("The room does not answer. Is “rappel demo” still running?"),
    "needs_script": _("The practice room needs JavaScript."),
}


def labels_in(language: str) -> dict[str, str]:
    return {name: plain(text, Reader(language)) for name, text in LABELS.items()}
