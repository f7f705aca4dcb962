"""Steps that do not wait for the bot, for when it is in no state to settle."""

from datetime import timedelta


def _on_the_loop(net, call):
    async def run():
        call()

    net.run(run())


def jump(net, seconds):
    _on_the_loop(net, lambda: net.clock.move_to(net.clock.now() + timedelta(seconds=seconds)))


def write(phone, text):
    _on_the_loop(phone.network, lambda: phone.network.world.say(phone.chat, text))
