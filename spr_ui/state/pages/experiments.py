"""The parameters of /experiments."""

from spr_core.objectives.catalogue import EXAMPLE_NAMES, parse_objective
from spr_core.paper import MAX_SYMBOLS, MAX_TRIALS
from spr_ui.limits import LIMITS
from spr_ui.state.parameters import option, whole

_PAGES = ("experiments",)
_MAX_ANSWERS = max(min(MAX_SYMBOLS, LIMITS.symbols), 2)
_BUILT_IN = (parse_objective(text) for name, text in EXAMPLE_NAMES.items() if name != "f")

TITLES = {"sweep": "Random hypotheses", "channels": "Random mechanisms", "timing": "Running time"}
MEASURES = {str(objective): objective.title for objective in _BUILT_IN}

EXPERIMENT = option("experiment", "sweep", TITLES, _PAGES)
ANSWERS = whole("answers", min(100, _MAX_ANSWERS), 2, _MAX_ANSWERS, _PAGES)
TRIALS = whole("trials", 100, 2, MAX_TRIALS, _PAGES)
SEED = whole("seed", 0, 0, 10**9, _PAGES)
MEASURE = option("measure", "kl", MEASURES, _PAGES)
