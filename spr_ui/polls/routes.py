"""The HTTP routes under /vote, which phones use. Nothing here logs a request."""

import asyncio
import json
import re

from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, JSONResponse, RedirectResponse, Response
from starlette.routing import BaseRoute, Route

from spr_ui.limits import LIMITS
from spr_ui.polls.batching import VoteQueue
from spr_ui.polls.codes import GuessLimit, read_code
from spr_ui.polls.phone import POLICY, ballot_page, group_page, join_page, recovery_page
from spr_ui.polls.records import DamagedError, Outcome, Poll, UnavailableError, Vote
from spr_ui.polls.service import SERVICE, PollService

MAX_BODY_BYTES, _MAX_BODY_SECONDS = 256, 10
_TOKEN = re.compile("[A-Za-z0-9_-]{16,64}")
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": POLICY,
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
}

_UNKNOWN = 404, "No poll has this code", "Check the code. The poll may also have expired."
_DAMAGED = 503, "This poll is not available", f"{DamagedError()} Tell your teacher."
_REFUSALS = {
    Outcome.DAMAGED: _DAMAGED,
    Outcome.UNKNOWN: _UNKNOWN,
    Outcome.CLOSED: (410, "This poll is closed", "Your report came too late to be counted."),
    Outcome.FULL: (409, "This poll is full", "It holds as many reports as the server allows."),
    Outcome.OUT_OF_RANGE: (422, "The report is out of range", "This poll has no such report."),
}


class _RefusalError(Exception):
    def __init__(self, status: int, heading: str, advice: str) -> None:
        self.status, self.heading, self.advice = status, heading, advice

    def response(self, request: Request) -> Response:
        """Return JSON to a script that posted, and a page to a person."""
        headers = _HEADERS | ({"Retry-After": "60"} if self.status == 429 else {})
        if request.method == "POST":
            return JSONResponse({"error": f"{self.heading}. {self.advice}"}, self.status, headers)
        return HTMLResponse(join_page(self.heading, self.advice), self.status, headers)


async def _read_body(request: Request) -> bytes:
    body = b""
    try:
        async with asyncio.timeout(_MAX_BODY_SECONDS):
            declared = int(request.headers.get("content-length", 0))
            if declared <= MAX_BODY_BYTES:
                async for chunk in request.stream():
                    if len(body := body + chunk) > MAX_BODY_BYTES:
                        break
    except (TimeoutError, ClientDisconnect):
        raise _RefusalError(408, "The report did not arrive whole", "Send it again.") from None
    if max(declared, len(body)) > MAX_BODY_BYTES:
        raise _RefusalError(413, "The body is too large", f"The limit is {MAX_BODY_BYTES} bytes.")
    return body


def _read_vote(code: str, body: bytes) -> Vote:
    try:
        # As sorted pairs, so that a field that is given twice does not pass for one.
        fields = json.loads(body, object_pairs_hook=lambda p: tuple(sorted(p, key=lambda f: f[0])))
    except ValueError:
        fields = None
    match fields:
        case tuple((("report", report), ("token", str(token)))) if type(report) is int:
            if _TOKEN.fullmatch(token):
                return Vote(code, report, token)
    raise _RefusalError(
        400,
        "The body is malformed",
        "Send JSON with only “report”, a whole number, and “token”, 16 to 64 letters and digits.",
    )


def _address(request: Request, code: str) -> str:
    """Return a poll's address relative to this request, so that it holds behind any proxy."""
    rest = request.path_params.get("rest")
    return ("vote/" if rest is None else "../" * rest.count("/")) + code


def _lead_to(request: Request, poll: Poll, group: str) -> Response:
    """Send a phone to the next poll: to its own group there, or else to a choice of groups."""
    groups = zip(poll.study.groups, poll.codes, strict=True)
    addresses = {name: _address(request, code) for name, code in groups}
    for name, address in addresses.items():
        if name in ("", group):
            return RedirectResponse(address, 303, _HEADERS)
    return HTMLResponse(group_page(addresses), headers=_HEADERS)


class _VoteRoutes:
    """Answers every request under /vote."""

    def __init__(self, service: PollService, guesses: GuessLimit) -> None:
        self._service, self._guesses = service, guesses
        self._votes = VoteQueue(lambda votes: service.store().count(votes))

    async def answer(self, request: Request) -> Response:
        try:
            return await self._route(request)
        except _RefusalError as refusal:
            return refusal.response(request)
        except DamagedError:
            return _RefusalError(*_DAMAGED).response(request)
        except UnavailableError as error:
            return _RefusalError(503, "Polls are not available", str(error)).response(request)

    async def _route(self, request: Request) -> Response:
        rest = request.path_params.get("rest")
        if request.method != "POST":
            if rest == "recover":
                return HTMLResponse(recovery_page(), headers=_HEADERS)
            if "code" in request.query_params:
                code = self._code(request.query_params["code"])
                return RedirectResponse(_address(request, code), 303, _HEADERS)
            if not rest:
                page = join_page("Join a poll", "Type the code that your teacher shows.")
                return HTMLResponse(page, headers=_HEADERS)
        code = self._code((rest or "").rstrip("/"))
        client = request.client.host if request.client else ""
        if not self._guesses.allows(client, code):
            raise _RefusalError(429, "Too many codes were tried", "Try again in a minute.")
        handle = self._count if request.method == "POST" else self._show
        response = await handle(request, code)
        self._guesses.reached(client, code)
        return response

    @staticmethod
    def _code(text: str) -> str:
        if (code := read_code(text)) is None:
            raise _RefusalError(*_UNKNOWN)
        return code

    async def _show(self, request: Request, code: str) -> Response:
        invitation = await asyncio.to_thread(lambda: self._service.store().invitation(code))
        if invitation is None:
            raise _RefusalError(*_UNKNOWN)
        wants_next = "next" in request.query_params
        if wants_next and (
            poll := await asyncio.to_thread(self._service.store().next_poll, invitation.poll)
        ):
            return _lead_to(request, poll, invitation.study.groups[invitation.group])
        # A closed poll still gets its page, where a phone can see whether its report was counted.
        page = ballot_page(invitation, waiting=wants_next)
        return HTMLResponse(page, 410 if invitation.closed else 200, _HEADERS)

    async def _count(self, request: Request, code: str) -> Response:
        outcome = await self._votes.cast(_read_vote(code, await _read_body(request)))
        if outcome in _REFUSALS:
            raise _RefusalError(*_REFUSALS[outcome])
        return JSONResponse({"status": outcome.name.lower()}, headers=_HEADERS)


def poll_routes(
    base: str = "", service: PollService = SERVICE, guesses: GuessLimit | None = None
) -> list[BaseRoute]:
    """Return the routes under `base`/vote, where `base` is empty or a path such as "/spr"."""
    routes = _VoteRoutes(service, guesses or GuessLimit(LIMITS.poll_guesses))
    paths = f"{base}/vote", f"{base}/vote/{{rest:path}}"
    return [Route(path, routes.answer, methods=["GET", "POST"]) for path in paths]
