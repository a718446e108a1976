"""The value that owns the address, with no Streamlit."""

import re
from collections import Counter

import pytest

from spr_core.model.hypotheses import Caution, Hypotheses
from spr_core.support.errors import InputError
from spr_ui.state.address import LONG_TEXTS, Address, names_of, read_values
from spr_ui.state.app_scenario import Data
from spr_ui.state.link import EPSILON, NAMES
from spr_ui.state.menu import PAGES
from spr_ui.state.pages import parameters_of
from spr_ui.state.pages.geometry import CLOUD
from spr_ui.state.pages.learn import STEP
from spr_ui.state.parameters import EVERY_PAGE, Held
from spr_ui.state.values import Values
from tests.oracle import ROOT

START = {"example": "paper", "eps": "2", "f": "kl"}
EVERY = [(page, each) for page in PAGES for each in parameters_of(page)]


def opened(page="explorer", link=START, **options):
    address = Address(**options)
    assert address.hear(page, link)
    return address


def edit(address, parameter, value):
    address.commit(address.values.set(parameter, value))
    return address.due()


def own(size, *notes):
    weights = range(1, size + 1), range(size, 0, -1)
    return Data(Hypotheses([f"answer {n}" for n in range(size)], *weights, notes=notes), "a.csv")


def test_a_link_stays_as_it_came_with_its_faults_until_the_first_edit():
    address = opened(link={"eps": "x", "utm": "1"})
    assert (address.due(), len(address.faults)) == (None, 1)
    assert edit(address, EPSILON, 3.0) == START | {"eps": "3"}
    assert (address.due(), address.faults) == (None, [])


def test_a_late_message_undoes_nothing_and_the_back_button_does():
    address = opened()
    second = edit(address, EPSILON, 3.0)
    third = edit(address, EPSILON, 4.0)
    for late in (START, second, third):
        assert not address.hear("explorer", late)
        assert address.values[EPSILON] == 4
    assert address.hear("explorer", second, through_history=True)
    assert address.values[EPSILON] == 3
    assert address.hear("explorer", third, through_history=True)
    assert address.values[EPSILON] == 4


def test_an_address_that_arrives_after_the_back_button_is_put_right():
    address = opened()
    edit(address, EPSILON, 3.0)
    assert address.hear("explorer", START, through_history=True)
    assert (address.values[EPSILON], address.due()) == (2, START)


def test_the_menu_carries_the_values_on_and_a_link_says_everything():
    address = opened("learn", {"step": "6", "eps": "3"})
    address.hear("geometry", {})
    assert address.due() == START | {"eps": "3"}
    edit(address, CLOUD, False)
    address.hear("learn", {})
    assert address.due() == START | {"eps": "3", "step": "6"}
    address.hear("learn", {"example": "party"})
    assert [address.values[each] for each in (STEP, EPSILON, CLOUD)] == [1, 2, False]


@pytest.mark.parametrize("size", [3, 2_000])
def test_ones_own_data_comes_back_with_its_warnings_and_only_for_that_visitor(size):
    address, data = opened(), own(size, Caution("A row was left out."))
    address.commit(address.values.change(data=data))
    link = address.due()
    address.commit(address.values.change(data=own(size + 1)))
    address.due()
    address.hear("explorer", link, through_history=True)
    assert (address.values.scenario.data, address.faults) == (data, [])
    other = opened(link=link)
    assert not other.values.scenario.pair.notes
    assert ("did not survive" in "".join(other.faults)) == (size > 3)


def test_values_with_no_room_change_nothing():
    def admit(values):
        if values.scenario.epsilon > 5:
            raise InputError("There is no room.")

    address = opened(admit=admit)
    with pytest.raises(InputError):
        edit(address, EPSILON, 6.0)
    address.hear("explorer", {"eps": "7"})
    assert (address.values[EPSILON], address.due()) == (2, None)
    assert address.faults[0].startswith("There is no room. This page shows")


@pytest.mark.parametrize(("page", "held"), [each for each in EVERY if isinstance(each[1], Held)])
def test_a_handle_is_in_the_address_alone_and_worthless_to_another_visitor(page, held):
    address, first, second = opened(page), object(), object()
    links = [edit(address, held, value) for value in (first, second)]
    assert held.name not in address.values.link
    address.hear(page, links[0], through_history=True)
    assert address.values[held] is first
    assert opened(page, links[0]).values[held] is None


def test_a_text_too_long_for_the_address_is_held_and_a_reload_says_so():
    (matrix,) = (each for each in parameters_of("audit") if each.name == "matrix")
    address, text = opened("audit"), "0.5,0.5\n" * 1_000
    link = edit(address, matrix, text)
    assert (LONG_TEXTS in link, "matrix" in link, address.due()) == (True, False, None)
    edit(address, matrix, "1")
    address.hear("audit", link, through_history=True)
    assert address.values[matrix] == text
    assert "too long" in opened("audit", link).faults[0]


@pytest.mark.parametrize("page", PAGES)
def test_a_name_has_one_meaning_on_a_page_and_defaults_read_back(page):
    names = Counter([*NAMES, LONG_TEXTS, *(each.name for each in parameters_of(page))])
    assert set(names.values()) == {1}
    values, faults = read_values(page, Values(page).link)
    assert (dict(values.chosen), faults) == ({}, [])


def test_the_docs_list_exactly_the_declared_parameters():
    links = (ROOT / "docs" / "formats.md").read_text("utf-8").partition("\n## Scenario files")[0]
    tables = re.findall(r"^\| parameters? \|.*?\n\n", links, re.MULTILINE | re.DOTALL)
    cells = re.findall(r"^\| ([^|]*) \|", "".join(tables), re.MULTILINE)
    listed = {name for cell in cells for name in re.findall(r"`(\w+)`", cell)}
    assert listed == set().union(*map(names_of, PAGES))
    assert {page for _, each in EVERY for page in each.pages} <= {*PAGES, *EVERY_PAGE}
