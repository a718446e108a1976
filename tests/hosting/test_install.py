import asyncio
import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tomllib
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from packaging.requirements import Requirement
from packaging.version import Version

from benchmarks.serving import fetch, free_port, running, serve
from benchmarks.visitor import visiting
from spr_ui.runtime.launcher import arguments
from spr_ui.state.menu import PAGES
from tests.hosting.clients import until
from tests.oracle import ROOT

NOT_SOURCE = ".git", ".venv", ".*_cache", "__pycache__", "build", "node_modules", "tests"
PIP = [
    sys.executable,
    "-m",
    "pip",
    "install",
    "--quiet",
    "--no-deps",
    "--no-index",
    "--no-build-isolation",
]


def install(source, folder):
    """Install into a folder of its own, and return the environment that runs that copy."""
    subprocess.run([*PIP, "--target", folder / "site", source], check=True)
    path = os.pathsep.join(
        (str(folder / "site" / "bin"), os.path.dirname(sys.executable), os.environ["PATH"])
    )
    return {"PATH": path, "PYTHONPATH": str(folder / "site"), "HOME": str(folder / "site" / "none")}


def read_only(folder, tool):
    """Take away the right to write, and return what makes that binding for root too."""
    subprocess.run(["chmod", "-R", "a-w", folder], check=True)
    return (
        [] if os.geteuid() else [tool("setpriv"), "--bounding-set=-dac_override", "--inh-caps=-all"]
    )


def files_in(folder):
    files = (file.relative_to(folder) for file in folder.rglob("*.*"))
    return {
        file for file in files if not any(part.startswith((".", "__pyc")) for part in file.parts)
    }


def first_visit(port, page=""):
    async def visit():
        async with visiting(port, page) as visitor:
            await visitor.open("eps=5")
            return visitor

    with ThreadPoolExecutor(1) as thread:  # after a browser test, this one has Playwright's loop
        visitor = thread.submit(asyncio.run, visit()).result()
    assert not visitor.errors
    assert visitor.figure_bytes or (page in ("poll", "exercises", "paper") and visitor.messages)
    return visitor


def test_a_host_that_installs_the_requirements_gets_the_tested_releases_and_postgres():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    declared = project["dependencies"] + project["optional-dependencies"]["postgres"]
    assert declared == (ROOT / "requirements.txt").read_text().splitlines()
    allowed = {need.name: need.specifier for need in map(Requirement, declared)}
    tested = dict(re.findall(r"^([\w-]+)==([\d.]+)", (ROOT / "constraints.txt").read_text(), re.M))
    for name in ("streamlit", "plotly"):
        version = Version(tested[name])
        assert version in allowed[name]
        assert f"{version.major}.{version.minor + 1}" not in allowed[name]


def test_the_launcher_leaves_the_address_to_whoever_sets_it():
    assert arguments(["--server.address=0.0.0.0"], {})[-1] == "--server.address=0.0.0.0"
    assert "localhost" not in " ".join(arguments([], {"STREAMLIT_SERVER_ADDRESS": "0.0.0.0"})[2:])


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it uses Linux's tools")
def test_a_wheel_serves_every_page_from_a_read_only_folder_with_no_home(tmp_path, tool):
    source = tmp_path / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(*NOT_SOURCE))
    (source / ".streamlit" / "secrets.toml").write_text('SPR_POLLS = "off"')
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, source]
    subprocess.run(build, check=True, capture_output=True)
    with tarfile.open(next(tmp_path.glob("*.tar.gz"))) as archive:
        assert not [name for name in archive.getnames() if "secrets.toml" in name]
    subprocess.run([*build, "--wheel"], check=True, capture_output=True)  # as `pip install .` does
    environment = install(next(tmp_path.glob("*.whl")), tmp_path)
    assert not list((tmp_path / "site").rglob("secrets.toml"))
    for package in ("spr_core", "spr_ui"):
        assert files_in(ROOT / package) <= files_in(tmp_path / "site" / package)
    command = [*read_only(tmp_path, tool), "spr-dashboard"]
    with serve(command=command, env=environment, cwd=tmp_path) as server:
        visitors = {page: first_visit(server.port, page) for page in PAGES}
        assert b"Join a poll" in fetch(f"{server.url}/vote")
        visitor = visitors["geometry"]
        assert "fill a polygon with 10 corners" in visitor.messages[0]
        assert visitor.theme.light.primary_color == "#6A43C8"
        listening = psutil.Process(server.process.pid).net_connections()
        assert {c.laddr.ip for c in listening if c.status == "LISTEN"} <= {"127.0.0.1", "::1"}
    assert not list(tmp_path.rglob("*.nbi"))


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it uses Linux's tools")
@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this copy is not a git repository")
def test_the_dockerfiles_commands_on_an_install_from_git(tmp_path, tool):
    image, port = tmp_path / "image", free_port()
    text = (ROOT / "Dockerfile").read_text().replace("\\\n", " ")
    places = {"/tmp/": f"{tmp_path}/", "/data": str(tmp_path), "/opt/": f"{image}/"}
    text = re.sub("|".join(places), lambda found: places[found[0]], text)
    environment = install(f"git+{ROOT.as_uri()}", image)
    for instruction, rest in re.findall(
        r"^(ENV|RUN) (.*)", text.replace("0.0.0.0", "127.0.0.1"), re.M
    ):
        if instruction == "ENV":
            environment |= dict(setting.split("=") for setting in rest.split())
        elif not rest.startswith("pip"):
            subprocess.run(rest, shell=True, check=True, env=environment, cwd=image)
    assert re.search(r"^USER [1-9]", text, re.M)
    assert not re.search(r"^VOLUME", text, re.M)  # which some hosts refuse
    command = [*read_only(image, tool), *json.loads(re.search(r"^ENTRYPOINT (.*)", text, re.M)[1])]
    environment |= {"NUMBA_DEBUG_CACHE": "1", "PYTHONUNBUFFERED": "1", "PORT": str(port)}

    def is_healthy():
        check = re.search(r"^HEALTHCHECK .* CMD (.*)", text, re.M)[1].split()
        return not subprocess.run(
            check, env=environment, cwd=image, capture_output=True, check=False
        ).returncode

    with running(command, port, "/_stcore/health", env=environment, cwd=image) as server:
        assert is_healthy()
        assert "group the 5 answers into 3 blocks" in first_visit(port).messages[0]
        until(lambda: "data loaded" in server.log.read_text())
        assert "data saved" not in server.log.read_text()
    assert not is_healthy()
    other = free_port()
    flags = ["--server.baseUrlPath=course/spr", f"--server.port={other}"]
    with running(
        [*command, *flags], other, "/course/spr/_stcore/health", env=environment, cwd=image
    ):
        assert is_healthy()
