"""Film a drag of ε for the README: `python -m benchmarks.animation`."""

import io

from PIL import Image

from benchmarks.browser import watching
from benchmarks.chromium import chromium, place_on
from benchmarks.serving import ROOT, serve

_STOPS = [tenths / 10 for tenths in range(4, 92, 3)]
_SIZE, _MILLISECONDS, _PAUSE = (1366, 768), 110, 900


def film() -> list[Image.Image]:
    """Hold the slider at each stop, and take a picture once the page shows that ε."""
    frames = []
    with (
        serve() as server,
        chromium() as browser,
        watching(browser, f"{server.url}/?example=party&eps={_STOPS[0]}", size=_SIZE) as page,
    ):
        slider = page.get_by_role("slider", name="Privacy")
        page.mouse.move(*place_on(slider, _STOPS[0]))
        page.mouse.down()
        for stop in _STOPS:
            page.mouse.move(*place_on(slider, stop))
            shown = float(slider.input_value())
            page.wait_for_function("shown => watch.pictures.at(-1).epsilon === shown", arg=shown)
            frames.append(Image.open(io.BytesIO(page.screenshot())).convert("RGB"))
    return frames


def save(frames: list[Image.Image]) -> None:
    """Write a GIF with one palette, so that each frame holds only what has changed."""
    sheet = Image.new("RGB", (_SIZE[0], 3 * _SIZE[1]))
    for row, frame in enumerate((frames[0], frames[len(frames) // 2], frames[-1])):
        sheet.paste(frame, (0, row * _SIZE[1]))
    palette = sheet.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=4)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    durations = [_PAUSE, *[_MILLISECONDS] * (len(rest) - 1), _PAUSE]
    path = ROOT / "docs" / "explorer.gif"
    first.save(path, save_all=True, append_images=rest, duration=durations, loop=0, optimize=True)


if __name__ == "__main__":
    save(film())
