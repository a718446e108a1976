"""Write a whole site: its own pages, and one for each other path of the app."""

from pathlib import Path

from spr_core.support.progress import Progress, ignore
from spr_ui.export.site.archives import gather
from spr_ui.export.site.computing import computing_site
from spr_ui.export.site.elsewhere import elsewhere_page
from spr_ui.export.site.folder import check_folder, install
from spr_ui.export.site.plain import plain_site
from spr_ui.state.menu import PAGES


def write_site(
    folder: Path,
    source: str = "",
    progress: Progress = ignore,
    with_solver: bool = False,
    archives: Path | None = None,
) -> None:
    """Write the site into a folder.

    Args:
        folder: Where to write it.
        source: The address of the project's code, if it has one.
        progress: Is told the share of the work that is done.
        with_solver: Whether it computes. Only then is anything downloaded.
        archives: A folder that holds what would otherwise be downloaded.
    """
    paths = {page: f"{page}/index.html" for page in PAGES}
    check_folder(folder, ["index.html", *paths.values()])
    if with_solver:
        files = computing_site(gather(archives), source, progress)
    else:
        files = plain_site(source, progress)
    for page, path in paths.items():
        files.setdefault(path, elsewhere_page(page, source, with_solver).encode())
    install(files, folder)
