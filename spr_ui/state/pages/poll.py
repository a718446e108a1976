"""What a link to the poll holds."""

import math

from spr_ui.state.parameters import decimal, option

_KINDS = "cheated", "reading", "chatbot", "sleep", "own", "scenario", "study"

ASK = option("ask", "", _KINDS, ("poll",))
ASK_EPSILON = decimal("ask_eps", math.log(3), 0.001, 50, ("poll",))
