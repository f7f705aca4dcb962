"""Runs the yardstick: python-telegram-bot as its manual has it, with AIORateLimiter. It stores nothing."""

import asyncio
import os
from datetime import UTC, datetime
from pathlib import Path

from telegram import InlineKeyboardButton, InlineKeyboardMarkup, Update
from telegram.ext import (
    AIORateLimiter,
    Application,
    CallbackQueryHandler,
    CommandHandler,
    ContextTypes,
    MessageHandler,
    filters,
)

from benchmarks import cast

Context = ContextTypes.DEFAULT_TYPE
SEND = "Send the callout"
RETRIES = 20  # with none, its default, each 429 would lose a page


def buttons(*labels: str) -> InlineKeyboardMarkup:
    return InlineKeyboardMarkup([[InlineKeyboardButton(label, callback_data=label) for label in labels]])


async def preview(update: Update, context: Context) -> None:
    await context.bot.send_message(cast.OFFICER, "Callout", reply_markup=buttons(SEND))


async def tap(update: Update, context: Context) -> None:
    if query := update.callback_query:
        await query.answer()
        if query.data == SEND:
            pages = (page(context, account) for account in cast.members(cast.PEOPLE))
            await asyncio.gather(*pages)
        else:
            await query.edit_message_text(f"You said: {query.data}")


async def page(context: Context, account: int) -> None:
    await context.bot.send_message(account, "Lost hiker. Can you go?", reply_markup=buttons("Yes", "No"))


async def mayday(update: Update, context: Context) -> None:
    if caller := update.effective_user:
        text = f"MAYDAY: {caller.first_name}"
        await context.bot.send_message(cast.COMMANDER, text, reply_markup=buttons("Acknowledge"))


async def remind(context: Context) -> None:
    if context.job and context.job.chat_id:
        await page(context, context.job.chat_id)


def main() -> None:
    application = (
        Application.builder()
        .token(os.environ["RAPPEL_TELEGRAM_TOKEN"])
        .base_url(f"{os.environ['RAPPEL_TELEGRAM_API_URL']}/bot")
        .rate_limiter(AIORateLimiter(max_retries=RETRIES))
        .concurrent_updates(4096)  # or updates would also queue behind the handlers that wait for a slot
        .build()
    )
    application.add_handlers(
        [CommandHandler("callout", preview), CallbackQueryHandler(tap), MessageHandler(filters.TEXT, mayday)]
    )
    timers = Path(cast.TIMERS_FILE)
    if timers.exists() and application.job_queue:
        for account, due in map(str.split, timers.read_text().splitlines()):
            application.job_queue.run_once(
                remind, datetime.fromtimestamp(float(due), UTC), chat_id=int(account)
            )
    application.run_polling()


if __name__ == "__main__":
    main()
