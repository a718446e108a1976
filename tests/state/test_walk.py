"""A seeded random walk over gestures, pages, Back, Forward and late messages, with no browser."""

import random
from collections import Counter, deque
from contextlib import suppress

import pytest

from spr_core.support.errors import InputError
from spr_ui.pictures import parts
from spr_ui.state.address import Address, read_values
from spr_ui.state.pages.learn import STEP
from tests.state.pictures import PURE_PAGES, picture, seen

TYPED = "0,5", "1", "2", "3", "4.25", "12", "60", "", "x", "t^2"


class Tab:
    """A browser and its session, joined by two queues that a walk empties when it likes.

    Each message carries the address as it is in the browser just then, as Streamlit's do.
    """

    def __init__(self, page, link):
        self.history, self.at, self.is_replacing = [(page, link)], 0, False
        self.address, self.controls = Address(), {}
        self.to_server, self.to_browser = deque(), deque()
        self.send()
        self.rest()

    def send(self, gesture=None, through_history=False):
        self.is_replacing = through_history
        self.to_server.append((*self.history[self.at], through_history, gesture))

    def push(self, page, link):
        self.at += 1
        self.history[self.at :] = [(page, link)]

    def open(self, page, link):
        self.push(page, link)
        self.send()

    def move(self, steps):
        if 0 <= self.at + steps < len(self.history):
            self.at += steps
            self.send(through_history=True)

    def run(self):
        page, link, through_history, gesture = self.to_server.popleft()
        address = self.address
        if not address.hear(page, link, through_history) and gesture:
            name, sent = gesture
            with suppress(InputError, KeyError):  # refused, or its control has gone
                address.commit(parts.apply(self.controls[name], address.values, sent))
        self.parts = []
        with suppress(InputError):
            self.parts = list(parts.flatten(picture(address.values)))
        self.controls = parts.controls_in(self.parts)
        if (link := address.due()) is not None:
            self.to_browser.append((page, link))

    def receive(self):
        (_, link), (page, old) = self.to_browser.popleft(), self.history[self.at]
        if self.is_replacing or not old:
            self.history[self.at] = page, link
        elif link != old:
            self.push(page, link)

    def rest(self):
        while self.to_server or self.to_browser:
            (self.run if self.to_server else self.receive)()


def gesture_on(control, rng):
    match control:
        case parts.Slider() if control.stops:
            return rng.choice([stop for stop in control.stops if stop <= max(control.stops[0], 20)])
        case parts.Slider():
            return round(rng.uniform(*control.ends) / control.step) * control.step
        case parts.Choice():
            return rng.choice([name for name in control.titles if name not in ("chernoff", "f")])
        case parts.Box():
            return rng.choice(TYPED)
        case parts.Plot():
            return {"point": [rng.randrange(2), rng.randrange(3)], "x": 0, "y": rng.random()}
        case parts.Live():
            return [rng.randrange(3) for _ in range(5)]
    return True


def step(tab, rng):
    (kind,) = rng.choices(
        ("gesture", "menu", "link", "back", "forward", "run", "receive"), (9, 1, 1, 2, 1, 7, 5)
    )
    links = [part.to for part in tab.parts if isinstance(part, parts.Link)]
    if kind == "gesture" and tab.controls:
        control = rng.choice(list(tab.controls.values()))
        tab.send((control.name, gesture_on(control, rng)))
    elif kind == "menu":
        tab.open(rng.choice(PURE_PAGES), {})
    elif kind == "link" and (links := [to for to in links if to.page in PURE_PAGES]):
        to = rng.choice(links)
        tab.open(to.page, tab.address.spell(to))
    elif kind in ("back", "forward"):
        tab.move(-1 if kind == "back" else 1)
    elif kind == "run" and tab.to_server:
        tab.run()
    elif kind == "receive" and tab.to_browser:
        tab.receive()
    return kind


def outcome(values):
    try:
        return seen(values)
    except InputError as error:
        return str(error)


@pytest.mark.parametrize(
    "seed", [pytest.param(seed, marks=[pytest.mark.slow] * (seed > 3)) for seed in range(30)]
)
def test_after_any_walk_the_link_opened_afresh_gives_the_same_picture(seed):
    rng, taken = random.Random(seed), Counter()
    tab = Tab(*rng.choice([("explorer", {}), ("learn", {"step": str(rng.randint(1, 10))})]))
    for _ in range(12):
        taken.update(step(tab, rng) for _ in range(rng.randint(1, 12)))
        tab.rest()
        page, link = tab.history[tab.at]
        afresh, faults = read_values(page, link)
        assert (faults, page) == ([], tab.address.values.page)
        assert outcome(afresh) == outcome(tab.address.values), link
    assert taken["gesture"] > 10


class BareTab(Tab):
    """Has one control of three values and no picture, so that links often equal one another."""

    def run(self):
        page, link, through_history, value = self.to_server.popleft()
        if not self.address.hear(page, link, through_history) and value:
            self.address.commit(self.address.values.set(STEP, value))
        if (link := self.address.due()) is not None:
            self.to_browser.append((page, link))


def test_the_address_bar_ends_at_the_values_in_any_order_of_messages():
    """A digit is a gesture; the letters are Back, Forward, a run, and an address that arrives."""
    rng = random.Random(0)
    once_wrong = "3r3rv3br", "4r3rvv4bf", "2r3r2rvv3b3br", "333rv4br2v4br3vr3bfr3brrfb"
    for walk in (*once_wrong, *(rng.choices("234bbbfrrrrvvv", k=30) for _ in range(1_000))):
        tab = BareTab("learn", {"step": "2"})
        for move in walk:
            if move in "234":
                tab.send(int(move))
            elif move in "bf":
                tab.move(-1 if move == "b" else 1)
            elif move == "r" and tab.to_server:
                tab.run()
            elif move == "v" and tab.to_browser:
                tab.receive()
        tab.rest()
        assert tab.history[tab.at][1]["step"] == str(tab.address.values[STEP]), "".join(walk)


def test_back_and_forward_pass_through_every_state_and_no_other():
    tab, rng, states = Tab("explorer", {}), random.Random(1), []
    while len(states) < 12:
        if not states or states[-1][0] != tab.at:
            states.append((tab.at, outcome(tab.address.values)))
        control = rng.choice(list(tab.controls.values()))
        tab.send((control.name, gesture_on(control, rng)))
        tab.rest()
    for at, expected in (*reversed(states), *states):
        tab.move(at - tab.at)
        tab.rest()
        assert outcome(tab.address.values) == expected
    assert [at for at, _ in states] == list(range(12))
