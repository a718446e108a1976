"""The built-in example with three groups. Links rely on it, so its numbers never change."""

from spr_core.many.named_distributions import check_distributions

STORY = (
    "944 Americans placed themselves on a scale from left (1) to right (7). Is a crowd made of "
    "Democrats, Independents or Republicans? Data: American National Election Studies 1996, as "
    "shipped with statsmodels; public domain."
)
PARTIES = check_distributions(
    {
        party: dict(zip("1234567", counts, strict=True))
        for party, counts in {
            "Democrats": [12, 84, 99, 117, 39, 25, 4],
            "Independents": [4, 16, 37, 89, 55, 30, 8],
            "Republicans": [0, 3, 11, 50, 76, 163, 22],
        }.items()
    }
)
