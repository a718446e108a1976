"""A server of the poll's routes, and what a phone sends to it."""

import json
import math
import secrets
import socket
import threading
import time
from contextlib import contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection

import uvicorn
from starlette.applications import Starlette

from spr_core import Hypotheses
from spr_core.studies.protocol import StudyProtocol
from spr_ui.polls.ballot import written_study
from spr_ui.polls.routes import poll_routes
from spr_ui.polls.service import PollService, serving_polls

YES_NO = written_study("Did you do the reading?", ["Yes", "No"], math.log(3))
TWO_GROUPS = written_study(YES_NO.wording, YES_NO.labels, YES_NO.epsilon, ("a", "b"))


def merged_study(wording, answers, blocks, epsilon, groups=("",)):
    """Return a study whose blocks merge answers. Any hypotheses will do for that."""
    pair = Hypotheses(answers, [1] * len(answers), range(len(answers)))
    return StudyProtocol(
        wording, answers, blocks, epsilon, groups=groups, hypotheses=pair, wording=wording
    )


@dataclass
class Site:
    port: int
    service: PollService

    def open(self, study=YES_NO, after=""):
        key = self.service.store().open(study, 1, after)
        return key, self.service.store().find(key).codes[0]

    def reveal(self, key):
        self.service.store().close(key)
        return self.service.store().find(key).counts

    def url(self, code):
        return f"http://127.0.0.1:{self.port}/vote/{code}"


@contextmanager
def routes_alone(folder, guesses=None):
    """Serve the routes without the dashboard, at the root and under /spr."""
    service = PollService({"SPR_POLL_DATABASE": str(folder / "polls")})
    routes = [*poll_routes("", service, guesses), *poll_routes("/spr", service)]
    app = Starlette(routes=routes, lifespan=lambda _: serving_polls(service))
    server = uvicorn.Server(uvicorn.Config(app, log_config=None, access_log=False, ws="none"))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            while not server.started and thread.is_alive():
                time.sleep(0.01)
            yield Site(listener.getsockname()[1], service)
        finally:
            server.should_exit = True
            thread.join()


def damage(store, key, change="spr_polls SET study = substr(study, 2)"):
    """Spoil the stored poll of a key, and return its id."""
    poll = store.invitation(store.find(key).codes[0]).poll
    with store.database.writing() as connection:
        connection.exec_driver_sql(f"UPDATE {change} WHERE id = '{poll}'")
    return poll


def token():
    return secrets.token_hex(16)


def ask(port, method, path, body=None, headers=None):
    """Return the status, the text and the headers of the reply."""
    connection = HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        connection.request(method, path, body, headers or {})
        reply = connection.getresponse()
        return reply.status, reply.read().decode(), reply.headers
    finally:
        connection.close()


def vote(port, code, report, own=None, **options):
    body = json.dumps({"report": report, "token": own or token()})
    status, text, _ = ask(port, "POST", f"/vote/{code}", body, **options)
    return status, json.loads(text)
