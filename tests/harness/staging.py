"""Plays a shared opening once, and gives later tests a copy of where it ended."""

from copy import deepcopy
from functools import wraps
from itertools import count

from bot.practice.simulator.world import BOT

SCENES = {}


def staged(story):
    """Only on a network that nothing has touched yet; on any other the story is played."""

    @wraps(story)
    def play(net, *arguments):
        if net.phones or net.configured:
            return story(net, *arguments)
        key = (story, arguments, net.database)
        if key not in SCENES:
            before = dict(net.rig.settings)
            cast = story(net, *arguments)
            settings = {name: value for name, value in net.rig.settings if value != before[name]}
            SCENES[key] = (settings, *_record(net, cast))
            return cast
        return _restore(net, *SCENES[key])

    return play


def _copy(net, things, owner):
    return deepcopy(things, {id(owner): net, id(BOT): BOT})


def _record(net, cast):
    with net.bot_down():
        database = net.database.copy()
    world = net.world
    return (
        database,
        net,
        net.clock.now(),
        _copy(net, (cast, net.phones, world.chats, world.taps, world.menus), net),
    )


def _restore(net, settings, database, owner, now, things):
    if settings:
        net.configure(**settings)
    net.database.restore(database)
    world = net.world
    cast, net.phones, world.chats, world.taps, world.menus = _copy(net, things, owner)
    net.ids, world.update_ids = count(max(world.chats) + 1), count(800_000)
    net.clock.move_to(now)
    net.start()
    return cast
