from tests.ui.driving import open_app, words


def test_the_page_leads_with_the_size_of_the_plain_test():
    assert "At ε = 1 you need 130 reports" in words(open_app("test", "example=drinking&eps=1"))
