"""The parameters of /audit and /paper, which work on the same matrix."""

from spr_core.paper.known import IN_USE, KNOWN
from spr_ui.state.parameters import handle, option, text, whole

_BOTH = "audit", "paper"
_LOST = "The uploaded matrix did not survive the reload. Upload it again."

INPUT = option("input", "known", ("known", "paste", "file"), _BOTH)
MATRIX = text("matrix", "", _BOTH)
MATRIX_FILE = handle("matrix_file", _BOTH, _LOST)
# Each page starts on a mechanism of its own.
AUDITED = option("mechanism", "one-bit", IN_USE | KNOWN, ("audit",))
PROVED = option("mechanism", "refinement", KNOWN, ("paper",))
# With no step named, /audit keeps the proof folded.
PROOF = option("proof", "", ("1", "2", "3", "4"), _BOTH)
MERGE = whole("merge", 1, 1, 11, _BOTH)
