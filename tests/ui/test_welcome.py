from tests.ui.driving import change, open_app, run, words


def test_the_first_screen_says_what_it_is_and_links_the_paper():
    text = "".join(element.proto.body for element in open_app().get("html"))
    for phrase in (
        "Sort, Partition, Randomize",
        "hypothesis testing under local differential privacy",
        'href="https://arxiv.org/abs/2606.07443"',
    ):
        assert phrase in text


def test_a_screen_has_one_example_picker():
    def pickers(app):
        return [each for each in (*app.selectbox, *app.pills) if each.label == "Example"]

    for page, query in (("audit", ""), ("learn", "step=3"), ("explorer", "")):
        app = open_app(page, query)
        assert len(pickers(app)) == 1
    assert "American National Election Studies" in words(change(app.pills, "Example", "party"))
    assert "Example" not in app.radio[0].options
    run(change(app.radio, "P₀ and P₁", "family").switch_page("pages/geometry.py"))
    change(app.radio, "P₀ and P₁", "example")
    assert [each.value for each in pickers(app)] == ["party"]
