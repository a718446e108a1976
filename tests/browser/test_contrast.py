"""Text has the contrast that WCAG 2 asks for at level AA, in light and in dark."""

import pytest

from tests.browser.driving import go_to

# Each piece of text with its colour, and the backgrounds and opacities from it up to the root.
TEXTS = """() => {
    const canvas = new OffscreenCanvas(1, 1).getContext("2d", {willReadFrequently: true});
    const rgba = (colour) => {
        canvas.clearRect(0, 0, 1, 1);
        canvas.fillStyle = colour;
        canvas.fillRect(0, 0, 1, 1);
        return [...canvas.getImageData(0, 0, 1, 1).data].map(channel => channel / 255);
    };
    const own = (element) => [...element.childNodes].filter(node => node.nodeType === 3)
        .map(node => node.data).join("").trim();
    const noText = "svg *, style, :disabled, :disabled *, [data-testid=stIconMaterial]";
    const strictly = {opacityProperty: true, visibilityProperty: true};
    return [...document.querySelectorAll(`.stApp :not(${noText})`)]
        .filter(element => own(element) && element.checkVisibility(strictly))
        .map(element => {
            const layers = [];
            for (let at = element; at; at = at.parentElement) {
                const {backgroundColor, opacity} = getComputedStyle(at);
                layers.push([rgba(backgroundColor), Number(opacity)]);
            }
            const colour = rgba(getComputedStyle(element).color);
            return {text: own(element), isLink: Boolean(element.closest("a")), colour, layers};
        });
}"""


def over(top, bottom, opacity=1):
    alpha = top[3] * opacity
    return [*(alpha * a + (1 - alpha) * b for a, b in zip(top[:3], bottom[:3], strict=True)), 1]


def luminance(colour):
    linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in colour[:3]]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


def contrast(text):
    background, opacity = [1, 1, 1, 1], 1
    for colour, own_opacity in reversed(text["layers"]):
        opacity *= own_opacity
        background = over(colour, background, opacity)
    dark, light = sorted(map(luminance, (over(text["colour"], background, opacity), background)))
    return (light + 0.05) / (dark + 0.05)


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_links_and_all_other_text_have_a_contrast_of_four_and_a_half(server, visit, scheme):
    page, texts = visit(f"{server.url}/?p0=1,2,3&p1=2,1,1&pin=eps%3D1", color_scheme=scheme), []
    for name in ("learn", "paper", None):
        texts += page.evaluate(TEXTS)
        if name:
            go_to(page, name)
    assert sum(text["isLink"] for text in texts) >= 5
    assert {text["text"]: round(contrast(text), 1) for text in texts if contrast(text) < 4.5} == {}
