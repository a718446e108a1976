"""The `spr-export` command."""

import argparse
import logging
import sys
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

from spr_core.support.errors import InputError, listing, quote
from spr_core.support.files import read_bytes, write_whole
from spr_ui.export.page import live_copy
from spr_ui.export.pictures import picture_set
from spr_ui.export.site.writing import write_site
from spr_ui.state.app_scenario import AppScenario
from spr_ui.state.link import NAMES, open_link
from spr_ui.state.saved import read_scenario


def _query_of(link: str) -> str:
    """Return a link's parameters. The site writes them as a fragment."""
    try:
        parts = urlsplit(link)
    except ValueError as error:
        raise InputError(f"{quote(link)} is not a link: {error}.") from None
    return "&".join(filter(None, (parts.query, parts.fragment)))


def _scenario(text: str) -> AppScenario:
    """Read a link, its query, or a scenario file. Nothing damaged is replaced by a default."""
    is_link = text.startswith(("http://", "https://"))
    if not is_link and ("=" not in text or text.endswith((".json", ".gz"))):
        return read_scenario(read_bytes(text))
    query = _query_of(text) if is_link else text.rpartition("?")[2].removeprefix("#")
    parameters = dict(parse_qsl(query, keep_blank_values=True))
    if unknown := sorted(parameters.keys() - NAMES):
        message = f"The explorer has no parameter {listing(unknown)}."
        if not is_link:  # a link to another page has parameters of that page
            raise InputError(message)
        print(f"{message} The rest of the link is used.", file=sys.stderr)
    scenario, problems = open_link(parameters)
    if problems:
        raise InputError(" ".join(text.partition(" This page uses")[0] for text in problems))
    return scenario


def _show_progress(done: float) -> None:
    if sys.stderr.isatty():
        bar = "#" * round(30 * done)
        print(f"\r[{bar:<30}] {done:4.0%}", end="\n" if done == 1 else "", file=sys.stderr)


def export(arguments: Sequence[str]) -> None:
    """Write what the command line asks for, or exit with the reason why not."""
    parser = argparse.ArgumentParser(
        "spr-export", description="Write the explorer as a page that needs no server."
    )
    parser.add_argument("target", type=Path, help="an .html file, or a folder for the demo site")
    parser.add_argument(
        "scenario",
        nargs="?",
        help="for a file: a link, its query such as 'example=party&f=kl', or a scenario file",
    )
    parser.add_argument("--source", default="", help="for the site: the address of its source code")
    parser.add_argument(
        "--with-solver",
        action="store_true",
        help="for the site: let it compute in the browser. This downloads Pyodide, NumPy and KaTeX",
    )
    parser.add_argument(
        "--solver-from",
        type=Path,
        metavar="FOLDER",
        help="as --with-solver, but take those three from this folder, with no network",
    )
    given = parser.parse_args(arguments)
    with_solver = given.with_solver or given.solver_from is not None
    is_file = given.target.suffix.lower() in (".html", ".htm")
    if is_file != (given.scenario is not None):
        parser.error("give a file that ends in .html and a scenario, or a folder and no scenario")
    if is_file and with_solver:
        parser.error("the solver is for a site: give a folder and no scenario")
    if given.source and not given.source.startswith(("http://", "https://")):
        parser.error(f"--source must start with https://, unlike {quote(given.source)}")
    try:
        if is_file:
            page = live_copy(picture_set(_scenario(given.scenario), _show_progress))
            given.target.parent.mkdir(parents=True, exist_ok=True)
            write_whole(given.target, page)
        else:
            write_site(given.target, given.source, _show_progress, with_solver, given.solver_from)
    except (InputError, OSError) as error:
        sys.exit(f"spr-export: {error}")
    print(f"Open {given.target if is_file else given.target / 'index.html'} in a browser.")


def main() -> None:
    """Run the command."""
    logging.disable(logging.WARNING)  # Streamlit would warn that it has no page to show progress on
    try:
        export(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
