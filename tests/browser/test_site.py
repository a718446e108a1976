"""The site that computes, on a plain file server under a sub-path."""

import io
import json
import math
import re
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect

from benchmarks.chromium import drag, place_on
from benchmarks.file_host import file_host
from spr_core import load_mechanism, load_scenario
from spr_ui.export.command import export
from spr_ui.export.site.choices import CHOICES
from spr_ui.pictures.lesson.steps import STEPS
from tests.browser.driving import save, save_chart, sees
from tests.browser.firefox import firefox
from tests.browser.test_live import PHONE, point_of, shows, swipe
from tests.oracle import PAPER, ROOT, brute_force, close
from tests.ui.claims import weights

PATH = "course/week%203"
SURVEY = [613, 2207, 4119, 3061], [3989, 3517, 1801, 693]
CSV = "answer;before;after\n" + "".join(
    f"{label};{a};{b}\n"
    for label, a, b in zip(("nie", "öfter", "meist", "immer"), *SURVEY, strict=True)
)
OWN = "p0=613,2207,4119,3061&p1=3989,3517,1801,693"
COPYING = {"permissions": ["clipboard-read", "clipboard-write"]}


@pytest.fixture(scope="module")
def folder(tool, tmp_path_factory):
    """Run what `make site` runs, with fewer examples."""
    tool("npm")
    folder = tmp_path_factory.mktemp("host")
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(CHOICES, "example", {"paper": "Paper", "party": "Election"})
        patch.setitem(CHOICES, "f", {"kl": "KL"})
        patch.setitem(CHOICES, "ell", {"": "no limit", "3": "3"})
        export([str(folder / "course" / "week 3"), "--with-solver"])
    return folder


@pytest.fixture
def host(folder):
    with file_host(folder) as running:
        yield running


@pytest.fixture
def arrive(host, visit):
    """Open a path of the site. The page's `started` lists each worker that it has begun."""

    def open_path(path, **options):
        page = visit("about:blank", **options)
        page.started = []
        page.on("worker", page.started.append)
        page.goto(f"{host.url}/{PATH}/{path}")
        return page

    return open_path


def link_of(page):
    return dict(parse_qsl(urlsplit(page.url).fragment))


def rest(page):
    expect(page.locator(".held")).to_have_count(0)


def type_in(page, label, text):
    page.get_by_role("textbox", name=label).fill(text)
    page.get_by_role("textbox", name=label).press("Control+Enter")
    rest(page)


def choose(page, *files):
    given = [
        {"name": name, "mimeType": "text/csv", "buffer": text.encode()} for name, text in files
    ]
    page.locator("input[type=file]").set_input_files(given)


def nats(pair, epsilon, objective="kl", outputs=None):
    return f"{brute_force(*pair, epsilon, objective, outputs):#.4g}"


def solver_bytes(host):
    return sum(size for path, size in host.sent if "/solver/" in path)


def test_a_phones_csv_gives_a_link_for_another_browser_and_for_the_app(
    host, arrive, server, tool, tmp_path
):
    page = arrive("", color_scheme="dark", **PHONE | COPYING)
    shows(page, 2)
    page.get_by_role("link", name="Use your own data").tap()
    choose(page, ("umfrage.csv", CSV))
    shows(page, 2, SURVEY)
    expect(page.locator("h1")).to_be_in_viewport()
    slider = page.get_by_role("slider", name="ε", exact=True)
    lift = swipe(page, place_on(slider, 2), place_on(slider, 5))
    shows(page, 5, SURVEY)  # with the finger still down
    lift()
    page.get_by_role("button", name="Copy link").tap()
    sees(page, "Copied")
    link = page.evaluate("navigator.clipboard.readText()")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert (
        page.evaluate("document.querySelector('.main-svg').style.background") == "rgb(14, 17, 23)"
    )
    assert solver_bytes(host) <= 12e6

    with firefox(tool("firefox-esr", "firefox"), tmp_path) as fox:
        fox.open(link)
        fox.sees(f"{nats(SURVEY, 5)} nats")
        fox.sees("öfter")
        fox.open(link.replace(f"{host.url}/{PATH}", server.url))
        fox.until("location.search.includes('2207')")
        fox.sees(f"{nats(SURVEY, 5)} nats")
        assert fox.faults == []
    # The fixture `visit` holds that no other host was asked.
    assert all(request.startswith("GET ") for request in host.requests)
    assert not re.search(
        "2207&|,2207|umfrage|meist|Referer|\\?",
        re.sub("sec-.*", "", "".join(host.requests), flags=re.I),
    )


def test_the_examples_need_no_solver_and_back_and_forward_follow_them(host, arrive):
    page, party = arrive("index.html#example=party&f=kl&ell=3&eps=4"), weights("party")
    sees(page, f"{nats(party, 4, outputs=3)} nats")  # a link of the released site
    page.get_by_role("radio", name="The paper's example").click()
    shows(page, 4)
    slider = page.get_by_role("slider", name="Privacy")
    drag(page, place_on(slider, 4), place_on(slider, 1), 0.3)
    shows(page, 1)
    page.mouse.up()
    rest(page)
    assert link_of(page) == {"example": "paper", "eps": "1", "f": "kl", "ell": "3"}
    page.go_back()
    shows(page, 4)
    page.go_back()
    sees(page, f"{nats(party, 4, outputs=3)} nats")
    page.go_forward()
    shows(page, 4)
    page.get_by_role("link", name="Exercises", exact=True).click()
    page.get_by_role("radio", name="Answer key").click()
    expect(page.get_by_text("Odds of 1 to 9 become 5 to 9")).to_be_visible()
    for address in page.locator("#view a").evaluate_all("all => all.map(a => a.href)"):
        assert re.match(f"{host.url}/{PATH}/(learn/)?index.html#", address)
    page.get_by_role("link", name="The best mechanism", exact=True).click()
    shows(page, 4)
    assert (page.started, solver_bytes(host)) == ([], 0)


def test_the_whole_explorer_and_then_the_lesson_on_one_start(host, arrive):
    page = arrive(f"?{OWN}&eps=1.234&tol=oops")
    expect(page.get_by_role("progressbar")).to_be_visible()
    shows(page, 1.234, SURVEY)
    expect(page.get_by_role("alert")).to_contain_text("“tol” is damaged")
    assert page.url == f"{host.url}/{PATH}/#{OWN}&eps=1.234&tol=oops"
    sees(page, "When ε reaches")

    type_in(page, "Exact ε", "99")
    sees(page, "Still using 1.234.")
    type_in(page, "Exact ε", "6,5")
    type_in(page, "Maximum outputs", "3")
    page.get_by_role("button", name="Pin").click()
    page.get_by_role("combobox", name="Divergence").select_option("f")
    page.locator("[data-control=parameter-f] input").fill("(t-1)^2")
    page.get_by_text("Download", exact=True).click()  # which must first settle the draft
    saved = save(page, page.get_by_role("button", name="Mechanism, for a program"))
    assert json.loads(saved)["value"] == close(brute_force(*SURVEY, 6.5, "chi2", 3))
    assert load_mechanism(io.BytesIO(saved)).outputs == 3
    scenario = save(page, page.get_by_role("button", name="Scenario, to open"))
    assert load_scenario(io.BytesIO(scenario)).max_outputs == 3
    matrix = save(page, page.get_by_role("button", name="Matrix of prob")).decode()
    assert f"{math.exp(6.5) / (math.exp(6.5) + 2):.12f}"[:-1] in matrix
    page.keyboard.press("Escape")
    sees(page, "Since the pin (ε = 6.5, 3 blocks)")
    assert b"epsilon" in save_chart(page, page.locator(".st-key-chart-curve"), "CSV")
    page.get_by_text("Show the calculation").click()
    expect(page.locator(".popover .katex").first).to_be_visible()

    page.goto(f"{host.url}/{PATH}/#example=paper")
    shows(page, 2)
    drag(page, point_of(page, "partition", 3.8, 0.47), point_of(page, "partition", 3.8, 0.2), 0.3)
    page.mouse.up()
    page.wait_for_url(re.compile("p0="))
    dragged = [list(map(float, link_of(page)[side].split(","))) for side in ("p0", "p1")]
    assert dragged[0][3] / sum(dragged[0]) == pytest.approx(0.2, abs=0.011)
    shows(page, 2, dragged)
    page.get_by_text("Advanced").click()
    page.get_by_role("slider", name="Uncertainty").press("ArrowRight")
    page.wait_for_url(re.compile("tol=0.005"))
    page.get_by_role("radio", name="Family").click()
    page.wait_for_url(re.compile("family=binomial"))

    page.goto(f"{host.url}/{PATH}/#{OWN}&eps=3")
    shows(page, 3, SURVEY)
    page.get_by_role("link", name="Take the lesson").press("Enter")
    for place, step in enumerate(STEPS, 1):
        expect(page.locator("h1")).to_have_text(step.title)
        expect(page.locator("h1")).to_be_focused()
        expect(page.locator(".st-key-formal .katex").first).to_be_visible()
        page.get_by_role("radio", name=list(step.replies)[step.right], exact=True).press("Space")
        sees(page, "Right.")
        if place == 4:
            page.locator(".spr-card").first.press("ArrowRight")
            page.wait_for_url(re.compile("blocks="))
            sees(page, f"of the best, {nats(SURVEY, 3)}")
        page.locator("#view").get_by_text(re.compile("Next step|Go on to the ex")).press("Enter")
    assert (
        f"({host.url}/{PATH}/learn?step=1)" in save(page, page.get_by_text("as Markdown")).decode()
    )
    page.go_back()
    expect(page.locator("h1")).to_have_text(STEPS[-1].title)
    expect(page.locator(".katex-error")).to_have_count(0)
    assert len(page.started) == 1


def test_own_data_of_each_kind_and_a_second_visit_from_the_cache(host, arrive):
    page = arrive("#source=upload")
    choose(page, ("before.csv", "answer,count\nyes,700\nno,300\n"))
    sees(page, "holds one distribution")
    choose(page, ("after.csv", "answer,count\nno,800\nyes,200\n"))
    sees(page, "Using 2 answers")
    assert {link_of(page)["p0"], link_of(page)["p1"]} in (
        {"700,300", "200,800"},
        {"300,700", "800,200"},
    )

    choose(page, ("large.csv", "a,1,2\n" * 100_000))
    sees(page, "needs the full app, since it is larger than 500 kB")
    choose(page, ("book.xlsx", "PK\x03\x04" + "x" * 100))
    expect(page.locator("#settings")).to_contain_text("book.xlsx needs the full app")
    choose(page, ("saved.json", (ROOT / "tests/samples/scenario-2.json").read_text("utf-8")))
    page.wait_for_url(re.compile("tol="))

    page.goto(f"{host.url}/{PATH}/#source=upload")
    page.get_by_text("Paste two lists").click()
    for name, side in zip(("P₀", "P₁"), SURVEY, strict=True):
        type_in(page, name, " ".join(map(str, side)))
    shows(page, 2, SURVEY)
    page.get_by_text("Paste a table").click()
    labels = ["<img src=x onerror=alert(1)>", "**b** $a$", "[x](https://example.org)", "</script>"]
    rows = zip(labels, *SURVEY, strict=True)
    type_in(page, "A table", "q,<u>a</u>,b\n" + "".join("{},{},{}\n".format(*row) for row in rows))
    sees(page, "P₀: <u>a</u>")
    page.get_by_text("Show the calculation").click()
    expect(page.locator(".popover table")).to_contain_text("<img src=x")
    expect(page.locator("main :is(img, u, a[href^='https://example'])")).to_have_count(0)

    many = "".join(f"a{at},{1000 + at},{3000 - 2 * at}\n" for at in range(600))
    choose(page, ("many.csv", f"answer,first,second\n{many}"))
    expect(page.locator("h1")).to_contain_text("the 600 answers")
    sees(page, "too large for a link")
    type_in(page, "Exact ε", "3")  # which does not wait for the curve
    expect(page.locator("h1")).to_contain_text("At ε = 3, group the 600 answers")
    page.goto(f"{host.url}/{PATH}/#family=zipf&k=5000&theta0=1&theta1=2")
    expect(page.get_by_role("alert")).to_contain_text("5,000 answers needs the full app")

    asked = len(host.requests)
    page.goto(f"{host.url}/{PATH}/learn?step=6&example=paper&eps=5")  # as the app writes it
    expect(page.locator("h1")).to_have_text(STEPS[5].title)
    assert page.url == f"{host.url}/{PATH}/learn/#step=6&example=paper&eps=5"
    assert len(page.started) == 2
    assert [x for x in host.requests[asked:] if "/solver/" in x and "/worker-" not in x] == []


@pytest.mark.parametrize("fault", ["missing", "forbidden"])
def test_without_its_solver_the_examples_work_and_the_page_says_why(folder, visit, fault):
    policy = {"Content-Security-Policy": "script-src 'self' 'unsafe-eval' 'unsafe-inline'"}
    with file_host(folder, policy if fault == "forbidden" else None) as host:
        page = visit("about:blank")
        if fault == "missing":
            page.route("**/solver/numpy-*", lambda route: route.abort())
        page.goto(f"{host.url}/{PATH}/#example=party&tol=0.1&eps=3.14")
        reason = "did not load" if fault == "missing" else "security policy"
        for words in ("The solver could not start", reason, "“tol”, “eps”"):
            expect(page.get_by_role("alert")).to_contain_text(words)
        shows(page, 3.1, weights("party"))
        page.get_by_role("radio", name="The paper's example").click()
        shows(page, 3.1)
        page.get_by_role("button", name="Pin").click()
        expect(page.get_by_role("alert")).to_contain_text("that change was not made")


def test_it_computes_in_a_sandboxed_frame_and_from_a_disk(folder, host, visit):
    frame = f'<iframe src="{PATH}/#{OWN}" sandbox="allow-scripts" width="1300" height="700">'
    (folder / "notes.html").write_text(frame)
    page = visit("about:blank")
    page.goto(f"{host.url}/notes.html")
    shows(page.frame_locator("iframe"), 2, SURVEY)
    page.goto(f"{folder.as_uri()}/{PATH}/index.html#{OWN}")
    shows(page, 2, SURVEY)
    page.get_by_role("link", name="Exercises", exact=True).click()
    sees(page, "Correct a survey")


def test_the_apps_other_paths_say_what_they_are_and_the_app_opens_the_sites(arrive, server):
    page = arrive("tradeoff?example=party&keep=90")
    expect(page.get_by_role("alert")).to_contain_text("In the full app, it shows what each ε")
    app = page.get_by_role("link", name="on your own computer")
    expect(app).to_have_attribute("href", "http://localhost:8501/tradeoff?example=party&keep=90")
    page.get_by_role("link", name="See the best mechanism").click()
    shows(page, 2, weights("party"))
    shows(arrive("explorer?eps=3"), 3)
    page.goto(f"{server.url}/learn/#step=6&example=paper")
    page.wait_for_url(re.compile(r"/learn\?step=6&example=paper"))
    expect(page.locator("h1")).to_have_text(STEPS[5].title)


def test_with_no_scripts_the_first_example_can_be_read(arrive):
    page = arrive("", java_script_enabled=False)
    for text in ("At ε = 2,", f"{nats(PAPER, 2)} nats", "scripts allowed"):
        expect(page.get_by_text(text)).to_be_visible()
