"""Middleware that reserves memory for an upload, and admits those of embedded pages."""

import asyncio
import re

import streamlit as st
from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from spr_ui.compat.sessions import is_connected
from spr_ui.compat.uploads import xsrf_headers
from spr_ui.limits import LIMITS
from spr_ui.runtime.account import ACCOUNT
from spr_ui.runtime.urls import app_path
from spr_ui.uploads import arrivals

STALLED_SECONDS = 60
_UPLOAD = re.compile(r"_stcore/upload_file/([^/]+)/([^/]+)")
_EMPTY_FORM = (
    b'--x\r\nContent-Disposition: form-data; name="file"; filename="refused"\r\n\r\n\r\n--x--\r\n'
)


class UploadGate:
    """Middleware before Streamlit's route for uploads."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        found = _UPLOAD.fullmatch(app_path(scope)) if scope["type"] == "http" else None
        if found is None:
            return await self.app(scope, receive, send)
        session, file = found.groups()
        is_here = is_connected(session)
        if scope["method"] == "HEAD":  # the proxy asks, in deploy/nginx.conf
            return await Response(status_code=204 if is_here else 404)(scope, receive, send)
        if ACCOUNT.is_embedded(session):
            _vouch_for_own_page(scope)
        if scope["method"] == "DELETE":
            await self.app(scope, receive, send)
            return arrivals.withdraw(file)
        if scope["method"] != "PUT" or not is_here:
            return await self.app(scope, receive, send)
        limit = min(st.get_option("server.maxUploadSize"), LIMITS.upload_mb) * 2**20
        length = int(Headers(scope=scope).get("content-length", limit))
        if length > limit or arrivals.is_expected(file):
            return await Response(status_code=413 if length > limit else 409)(scope, receive, send)

        arrived = refused = False

        async def note_outcome(message: Message) -> None:
            nonlocal arrived
            if message.get("status") == 204:
                arrived = True
                MutableHeaders(scope=message)["x-upload"] = "refused" if refused else "kept"
            await send(message)

        try:
            receive = _with_timeout(receive, length)
            if refused := not arrivals.expect(session, file, length):
                receive = await _emptied(scope, receive)
            await self.app(scope, receive, note_outcome)
        except ClientDisconnect:
            await Response(status_code=400)(scope, receive, send)
        finally:
            if arrived:
                arrivals.complete(file)
            else:
                arrivals.discard(file)


async def _emptied(scope: Scope, receive: Receive) -> Receive:
    """Throw a refused file away as it arrives, and return an empty one to pass on.

    The browser shows a failed request as a bare status code. An empty file makes it ask for the
    page, which then gives the reason.
    """
    async for _ in Request(scope, receive).stream():
        pass  # a browser reads no answer until it has sent everything
    headers = MutableHeaders(scope=scope)
    headers["content-type"] = "multipart/form-data; boundary=x"
    headers["content-length"] = str(len(_EMPTY_FORM))

    async def empty_form() -> Message:
        return {"type": "http.request", "body": _EMPTY_FORM}

    return empty_form


def _with_timeout(receive: Receive, length: int) -> Receive:
    """Give up on a sender that goes quiet, or that sends more than its room."""

    async def receive_soon() -> Message:
        nonlocal length
        try:
            message = await asyncio.wait_for(receive(), STALLED_SECONDS)
        except TimeoutError:
            raise ClientDisconnect from None
        length -= len(message.get("body", b""))
        if length < 0:
            raise ClientDisconnect
        return message

    return receive_soon


def _vouch_for_own_page(scope: Scope) -> None:
    """Stand in for Streamlit's cookie against forged requests, where the request is not forged.

    A browser withholds that cookie from a page that is embedded in another site. It still says
    where each request comes from, in two headers that no page can set. It sends the first only
    over HTTPS or to localhost.
    """
    headers = MutableHeaders(scope=scope)
    if "sec-fetch-site" in headers:
        is_own = headers["sec-fetch-site"] == "same-origin"
    else:
        is_own = headers.get("origin", "").partition("://")[2] == headers.get("host", "no host")
    if is_own:
        headers.update(xsrf_headers())
