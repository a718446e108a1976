"""What a phone sends, without a browser."""

import json
import math
import secrets
from http.client import HTTPConnection

from spr_ui.polls.ballot import written_ballot

YES_NO = written_ballot("Did you do the reading?", ["Yes", "No"], math.log(3))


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
