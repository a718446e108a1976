"""Browser profiles that are emptied and lent again, so that a visit need not compile the scripts.

Chromium keeps compiled scripts for as long as a site's process lives, so one idle tab keeps that
process alive. No request is intercepted, since that would turn the HTTP cache off.
"""

import re

FLAGS = (
    "--process-per-site",
    # A streamed script is parsed anew on each visit, and no page lives long enough to repay
    # the optimizing compilers.
    "--js-flags=--no-script-streaming --no-flush-bytecode --no-turbofan --no-maglev",
    # A request to another host is recorded, and fails.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
)
FOREIGN = re.compile(r"^https?://(?!127\.0\.0\.1(:\d+)?/)")
IDLE_TAB = "http://127.0.0.1/idle"  # answered by a route, and never sent
LAPTOP = {
    "viewport": {"width": 1366, "height": 768},
    "permissions": ["clipboard-read", "clipboard-write"],
}


class Profiles:
    def __init__(self, browser):
        self._browser = browser
        self._idle, self._lent, self._foreign = [], [], []

    def lend(self, **options):
        """Return a context with these options that has no cookies or storage, and no other user."""
        found = next((each for each in self._idle if each[0] == options), None)
        if found:
            self._idle.remove(found)
        self._lent.append(found or (options, self._create(options)))
        return self._lent[-1][1]

    def take_back(self):
        """Empty every context that was lent. Return what was asked of other hosts."""
        lent, self._lent = self._lent, []
        for options, context in reversed(lent):
            for page in context.pages[1:]:
                page.close()
            context.set_storage_state({})
            self._idle.insert(0, (options, context))
        foreign, self._foreign = self._foreign, []
        return foreign

    def _create(self, options):
        context = self._browser.new_context(**LAPTOP | options)
        context.set_default_timeout(60_000)
        context.on("request", self._note)
        tab = context.new_page()
        tab.route(IDLE_TAB, lambda route: route.fulfill(content_type="text/html", body=""))
        tab.goto(IDLE_TAB)
        return context

    def _note(self, request):
        if FOREIGN.match(request.url):
            self._foreign.append(request.url)
