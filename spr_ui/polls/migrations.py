"""Upgrade the polls' tables from version 1. The SQL suits SQLite and PostgreSQL alike."""

import json
from contextlib import suppress
from typing import Any

import numpy as np
import sqlalchemy as sql

from spr_core.saving.tallies_file import NOT_IN_VERSION_1
from spr_core.studies.protocol import fingerprint


def upgrade_version_1(connection: sql.Connection) -> None:
    """Make each poll's ballot a study, and each poll the only one of its series.

    A damaged ballot is left as it is, and so stays a damaged poll.
    """
    for statement in (
        "ALTER TABLE spr_polls RENAME COLUMN ballot TO study",
        "ALTER TABLE spr_polls ADD COLUMN series TEXT NOT NULL DEFAULT ''",
        "ALTER TABLE spr_polls ADD COLUMN turn INTEGER NOT NULL DEFAULT 0",
        "UPDATE spr_polls SET series = id",
    ):
        connection.exec_driver_sql(statement)
    update = sql.text("UPDATE spr_polls SET study = :study WHERE id = :id")
    for poll, ballot in connection.exec_driver_sql("SELECT id, study FROM spr_polls").all():
        with suppress(ValueError, TypeError, KeyError, OverflowError):
            if "\ufffd" not in ballot:
                study = json.dumps(_study(json.loads(ballot)))
                connection.execute(update, {"id": poll, "study": study})


def _study(ballot: dict[str, Any]) -> dict[str, Any]:
    return NOT_IN_VERSION_1 | {
        "title": ballot["question"],
        "wording": ballot["question"],
        "groups": [{"name": name} for name in ballot["groups"]],
        "epsilon": ballot["epsilon"],
        "labels": ballot["answers"],
        "block_of": ballot["block_of"],
        "fingerprint": fingerprint(np.array(ballot["block_of"]), float(ballot["epsilon"])),
        "hypotheses": ballot["rivals"],
    }
