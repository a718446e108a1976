import secrets

import pytest

from benchmarks.postgres import INITDB, postgres
from spr_ui.polls.database import Database


@pytest.fixture(scope="session")
def cluster(tool):
    with postgres(tool(*INITDB)) as url:
        yield url


@pytest.fixture(params=["sqlite", pytest.param("postgresql", marks=pytest.mark.slow)])
def place(request, tmp_path):
    """What a host would put into SPR_POLL_DATABASE, for an empty database of each kind."""
    if request.param == "sqlite":
        return str(tmp_path / "not yet made" / "polls.sqlite3")
    import psycopg  # noqa: PLC0415 (an extra)

    url, name = request.getfixturevalue("cluster"), f"polls_{secrets.token_hex(6)}"
    with psycopg.connect(f"{url}/postgres", autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    return f"{url}/{name}"


@pytest.fixture
def connect(place):
    """Open the database once more, as another process would."""
    opened = []

    def open_database():
        opened.append(Database(place))
        return opened[-1]

    yield open_database
    for database in opened:
        database.close()
