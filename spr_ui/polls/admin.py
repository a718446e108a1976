"""The `spr-polls` command, with which a host lists the stored polls and clears abandoned ones."""

import argparse
import os
import sys
from collections.abc import Sequence
from contextlib import closing

from spr_core.support.errors import InputError, counted
from spr_ui.polls.database import Database
from spr_ui.polls.records import NoDatabaseError, PollSummary
from spr_ui.polls.service import PollService
from spr_ui.polls.store import Store


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "spr-polls", description="Manage the polls in the database that SPR_POLL_DATABASE names."
    )
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("list", help="show each poll's id, last day and number of reports")
    clear = commands.add_parser("clear", help="delete the polls whose last day has passed")
    clear.add_argument("ids", nargs="*", metavar="ID", help="also choose these polls")
    clear.add_argument("--unused", action="store_true", help="also choose polls with no reports")
    clear.add_argument(
        "--before-last-day",
        action="store_true",
        help="delete the chosen polls although their teachers were promised more days",
    )
    return parser


def _show(polls: Sequence[PollSummary]) -> None:
    print(f"{'id':16}  last day    state    reports  question")
    for poll in polls:
        start = f"{poll.id}  {poll.last_day or 'unknown'!s:10}"
        if poll.reports is None:
            print(f"{start}  damaged")
            continue
        state = "closed" if poll.closed else "open"
        # Any visitor can write a question, and repr keeps its control characters off the terminal.
        print(f"{start}  {state:7}  {poll.reports:7}  {poll.question[:60]!r}")


def _clear(store: Store, ids: Sequence[str], unused: bool, early: bool) -> None:
    before = store.summaries()
    if unknown := set(ids) - {poll.id for poll in before}:
        raise InputError(f"No poll has the id {min(unknown)}. Nothing was deleted.")
    store.purge()
    live = store.summaries()
    print(f"Deleted {counted(len({p.id for p in before} - {p.id for p in live}), 'expired poll')}.")
    chosen = [poll for poll in live if poll.id in ids or (unused and poll.reports == 0)]
    if damaged := [poll for poll in chosen if poll.reports is None]:
        print(f"Deleted {counted(store.clear(damaged), 'damaged poll')}.")
        chosen = [poll for poll in chosen if poll not in damaged]
    if chosen and early:
        print(f"Deleted {counted(store.clear(chosen), 'poll')} before the last day.")
    elif chosen:
        _show(chosen)
        print("These polls have days left, and were kept. Add --before-last-day to delete them.")


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command."""
    options, service = _parser().parse_args(arguments), PollService(os.environ)
    try:
        with closing(Database(service.place, create=False)) as database:
            if options.command == "list":
                _show(Store(database).summaries())
            else:
                _clear(Store(database), options.ids, options.unused, options.before_last_day)
    except NoDatabaseError as error:
        if not service.is_default_place:
            sys.exit(f"{error} Check SPR_POLL_DATABASE. The dashboard makes it at its first poll.")
        print(f"{error} No poll has been opened yet, or SPR_POLL_DATABASE should name another.")
    except InputError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
