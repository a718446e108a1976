"""A student's phone, with a record of all that it asks."""

from contextlib import contextmanager

from playwright.sync_api import expect

SMALL = {"viewport": {"width": 320, "height": 568}, "is_mobile": True, "has_touch": True}
# Loopback counts as secure, so take away what plain http on a classroom network lacks.
_PLAIN_HTTP = "delete Crypto.prototype.subtle; delete Crypto.prototype.randomUUID;"
_MANY_PHONES = """async ([markup, answer, count]) => {
  for (let n = 0; n < count; n++) {
    localStorage.clear();
    document.body.innerHTML = markup;
    { SCRIPT }
    document.querySelectorAll("#answers button")[answer].click();
    while (!document.querySelector("#status").textContent.includes("Counted")) {
      await new Promise((resume) => setTimeout(resume, 2));
    }
  }
}"""


def first_draw(number):
    """Return a script that fixes the number which decides on a lie. Later draws stay random."""
    return f"""{{
      const real = crypto.getRandomValues.bind(crypto);
      crypto.getRandomValues = (bytes) => {{
        crypto.getRandomValues = real;
        const byte = (_, at) => Number({number}n >> BigInt(8 * (bytes.length - 1 - at)) & 255n);
        return bytes.map(byte);
      }};
    }}"""


class Phone:
    def __init__(self, browser, url, script, faults):
        self.context = browser.new_context(**SMALL)
        self.context.add_init_script(_PLAIN_HTTP + script)
        self.context.set_default_timeout(60_000)
        self.requests = []
        self.context.on("request", self.requests.append)
        self.page = self.context.new_page()
        self.page.on("pageerror", faults.append)
        self.page.on("console", lambda m: "Content Security" in m.text and faults.append(m.text))
        self.script = script
        self.response = self.page.goto(url)

    @property
    def posts(self):
        return [request.post_data_json for request in self.requests if request.method == "POST"]

    def tap(self, answer, status="Counted"):
        self.page.get_by_role("button", name=answer, exact=True).tap()
        self.says(status)
        return self

    def vote_as_many(self, answer, count):
        """Vote as so many new phones: each has empty storage, and runs the page's script afresh."""
        scripts = self.script + self.page.locator("script[type=module]").text_content()
        markup = self.response.text().partition("<body>")[2]
        self.page.evaluate(_MANY_PHONES.replace("SCRIPT", scripts), [markup, answer, count])

    def says(self, status):
        expect(self.page.get_by_role("status")).to_contain_text(status)

    def text(self):
        return self.page.locator("main").inner_text().replace("\xa0", " ")


@contextmanager
def phones_of(browser):
    """Give a function that opens an address on a new phone. No script may fail on any."""
    opened, faults = [], []

    def open_phone(url, script=""):
        opened.append(Phone(browser, url, script, faults))
        return opened[-1]

    yield open_phone
    for phone in opened:
        phone.context.close()
    assert faults == []
