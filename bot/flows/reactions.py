"""Lists who reacts to each fact, in order. This is the only module that knows several procedures' flows.

A reaction that raises undoes the whole action, unless it is marked `may_fail`.
"""

from bot.engine.follow_ups import follow_up
from bot.engine.work import Work
from bot.flows import facts, live_board
from bot.flows.accountability import checkins, mayday, par
from bot.flows.callouts import command, dispatch, ending, opening, teams, travel
from bot.flows.facts import Details, Reaction
from bot.flows.operations import board, polling
from bot.flows.paperwork import closing as paperwork
from bot.flows.paperwork import press_statements
from bot.flows.requests import closing as requests
from bot.flows.requests import cover, steps
from bot.wording import _
from db.models import Outcome

STEP_FAILED = _("A step of the paperwork failed. The action that it follows was carried out.")


def may_fail(react: Reaction[Details]) -> Reaction[Details]:
    """Wrap a reaction so that a failure undoes only its own work, and is reported to the admins."""

    def react_alone(work: Work, /, *details: Details.args, **named: Details.kwargs) -> None:
        with follow_up(work, summary=STEP_FAILED):
            react(work, *details, **named)

    return react_alone


# Members
facts.answered.leads_to(
    cover.recount_offer, lambda work, response, counted: mayday.subject_moved(work, response)
)
facts.availability_changed.leads_to(cover.recount_offer)
facts.moved.leads_to(
    checkins.after_movement,
    mayday.after_movement,
    command.after_movement,
    par.after_movement,
    dispatch.after_movement,
    cover.after_movement,
    lambda work, movement: ending.after_movement(work, movement.response),
    lambda work, movement: board.changed(work, movement.response.operation, movement.response.member),
)
facts.stayed_home.leads_to(mayday.subject_moved, command.on_withdrawal, ending.after_movement)
facts.sent_or_freed.leads_to(cover.review_elsewhere)
facts.poll_changed.leads_to(cover.review_all)

# Cars and teams
facts.crew_changed.leads_to(checkins.schedule)
facts.crew_heard.leads_to(checkins.restart_clock)
facts.crew_still_overdue.leads_to(dispatch.reopen)
facts.team_came_back.leads_to(mayday.team_came_back)

# Command
facts.command_taken.leads_to(mayday.command_changed, may_fail(press_statements.ask_for_approvals))
facts.commander_withdrew.leads_to(mayday.leader_withdrew)
facts.commander_removed.leads_to(command.seek, mayday.command_changed)
facts.officer_named.leads_to(mayday.officer_named)

# The end of an operation
facts.stood_down.leads_to(
    requests.end_with_operation, may_fail(lambda work, operation, told: paperwork.stood_down(work, operation))
)
facts.resuming.leads_to(requests.resume_with_operation)
facts.resumed.leads_to(requests.announce_resuming)
facts.closed.leads_to(
    press_statements.stop_asking,
    paperwork.closed,
    lambda work, operation: par.repeat(work, operation, None),
    board.review_pins,
)
facts.last_request_withdrawn.leads_to(
    lambda work, operation: ending.end_response(work, operation, Outcome.CANCELLED)
)

# Forms that drive the operation
facts.attendance_noted.leads_to(travel.move)
facts.urgency_rated.leads_to(opening.rate_urgency)
facts.team_assigned.leads_to(teams.form)
facts.shortfall_planned.leads_to(steps.ask)

# Exercises and the roster
facts.mayday_injected.leads_to(mayday.declare)
facts.mayday_officer_removed.leads_to(mayday.recheck_command)
facts.volunteer_removed.leads_to(
    lambda work, response, counted: travel.leave_car(work, response),
    lambda work, response, counted: polling.release(work, response.operation, [response]),
    cover.recount_offer,
)
facts.roles_changed.leads_to(live_board.revoke_unauthorised)
