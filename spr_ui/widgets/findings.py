"""What tallies say, in words."""

from dataclasses import dataclass

from spr_core.inference.decision import Decision
from spr_core.inference.groups import Comparison
from spr_core.inference.share import ShareEstimate
from spr_core.inference.tallies import Findings, Tallies
from spr_core.model.hypotheses import DEFAULT_NAMES
from spr_core.support.errors import counted
from spr_ui.text import number, shorten


@dataclass(frozen=True)
class Conclusion:
    """A result as plain text.

    Attributes:
        headline: The verdict or the estimate, in a sentence.
        details: Further sentences on what it means.
        found: Whether something was found: a rejection, a difference or a share.
        trouble: Whether the reports do not fit the design, so that there is no result.
    """

    headline: str
    details: tuple[str, ...] = ()
    found: bool = False
    trouble: bool = False


def rate(share: float) -> str:
    """Write a rate that was asked for, with all its digits."""
    return f"{100 * share:.10g}\xa0%"


def points(share: float, margin: float = 1.0) -> str:
    """Write a share to a tenth of a point, or finer if its margin calls for that."""
    digits = next((n for n in range(1, 8) if margin >= 10 ** -(n + 1) / 2), 8)
    return f"{100 * share:.{digits}f}\xa0%"


def interval_words(found: ShareEstimate) -> str:
    """Write an interval, which is never “0 % to 0 %”."""
    low, high = found.interval
    return f"{points(low, high - low)} to {points(high, high - low)}" if found.fits else "no fit"


def hypothesis_names(names: tuple[str, str]) -> tuple[str, str]:
    """Name each hypothesis by its symbol, and by its own name if it has one."""
    first, second = (
        symbol if name == symbol else f"{symbol} ({shorten(name, 30)})"
        for symbol, name in zip(DEFAULT_NAMES, names, strict=True)
    )
    return first, second


def p_words(p_value: float, error: float = 0.0) -> str:
    """Write a p-value, and say so if it was sampled."""
    text = f"p = {number(p_value, 3)}" if p_value > 1e-300 else "p < 1e-300"
    return f"{text} (sampled, with a standard error of {number(error, 2)})" if error else text


def conclusion(tallies: Tallies, found: Findings, alpha: float) -> Conclusion:
    """Put the findings of `Tallies.analyse` into words."""
    if found.decision:
        return _decided(tallies, found.decision, alpha)
    if found.comparison:
        return _compared(tallies, found.comparison, alpha)
    if found.estimate:
        return _estimated(found.estimate, hypothesis_names(tallies.names)[1], tallies)
    shares = found.shares[0]
    if not any(share.fits for share in shares):
        return _estimated(shares[0], "", tallies)
    fitting = [at for at, share in enumerate(shares) if share.fits]
    # Of a yes and a no, people want the first. Of more answers, the commonest.
    top = fitting[0] if len(shares) == 2 else max(fitting, key=lambda at: shares[at].share)
    return Conclusion(
        f"“{shorten(tallies.labels[top], 60)}”: about {points(shares[top].share)} of people, with "
        f"a {rate(1 - alpha)} interval of {interval_words(shares[top])}.",
        ("Each answer's interval holds on its own, and is Clopper and Pearson's.",),
        found=True,
    )


def _near(p_value: float, error: float, alpha: float) -> tuple[str, ...]:
    close = error and abs(p_value - alpha) < 2 * error
    return ("The p-value is within its sampling error of the level.",) if close else ()


def _decided(tallies: Tallies, found: Decision, alpha: float) -> Conclusion:
    (first, second), verdict = hypothesis_names(tallies.names), found.verdict(alpha)
    if verdict == "neither":
        fit = p_words(found.fit_p_value) if found.fit_p_value > 1e-4 else "p < 0.0001"
        within = (
            f", even within the tolerance of {tallies.tolerance:g}" if tallies.tolerance else ""
        )
        return Conclusion(
            f"These reports fit neither {first} nor {second}{within}: at best, {fit}.",
            (
                "So there is no verdict between them. Check that the reports were made with this "
                "mechanism, and are numbered as it numbers them. If so, the truth is something "
                "else: ask for a share, or compare two groups.",
            ),
            trouble=True,
        )
    action = (
        f"Reject {first} in favour of {second}" if verdict == "reject" else f"Do not reject {first}"
    )
    truth = "anything within the tolerance of P₀" if tallies.tolerance else "P₀"
    details = [
        f"The log-likelihood ratio of the {counted(found.size, 'report')} is "
        f"{number(found.log_ratio, 3)}; above 0 favours P₁. The p-value is "
        f"{'at least ' if tallies.tolerance else ''}the chance of this much or more "
        f"if {truth} is true."
    ]
    if verdict == "reject" and found.log_ratio < 0:
        details.append(
            "The reports are too unusual for P₀, yet nearer to it than to P₁: the truth may lie "
            "between the two."
        )
    return Conclusion(
        f"{action} at the level {rate(alpha)}: {p_words(found.p_value, found.p_error)}.",
        (*details, *_near(found.p_value, found.p_error, alpha)),
        found=verdict == "reject",
    )


def _compared(tallies: Tallies, found: Comparison, alpha: float) -> Conclusion:
    differ = found.differ(alpha)
    sides = "two-sided" if found.alternative == "two-sided" else "one-sided"
    details = [
        f"The p-value is {sides}, from splitting the {found.sizes[0]:,} + {found.sizes[1]:,} "
        "reports at random."
    ]
    if tallies.hypotheses is None and len(tallies.labels) > 2:
        details.append("Each answer was tested, and the least p-value multiplied by their number.")
    elif differ and tallies.hypotheses:
        way = "as guessed" if found.difference > 0 else "the opposite of the guess"
        nearer = shorten(list(tallies.groups)[found.difference > 0], 40)
        details.append(f"The group “{nearer}” leans further toward P₁, which is {way}.")
    if not differ:
        details.append("That does not show that they are alike: a small difference can be missed.")
    verdict = "The two groups differ" if differ else "No difference between the groups was found"
    return Conclusion(
        f"{verdict} at the level {rate(alpha)}: {p_words(found.p_value, found.p_error)}.",
        (*details, *_near(found.p_value, found.p_error, alpha)),
        found=differ,
    )


def _estimated(found: ShareEstimate, name: str, tallies: Tallies) -> Conclusion:
    if not found.fits:
        return Conclusion(
            "These reports do not fit the design: no share from 0 to 100\xa0% explains them well.",
            (
                "Check the mechanism, and whether people followed the instructions. It also "
                "happens by chance now and then, when the true share is at one of the two ends.",
            ),
            trouble=True,
        )
    pair, width = tallies.hypotheses, found.interval[1] - found.interval[0]
    subject, pointing = f"follow {name}", "are of a kind that is likelier under P₁"
    if pair is not None and (pair.p1 > 0).sum() == 1 and not pair.p0 @ pair.p1:
        answer = f"“{shorten(pair.labels[int(pair.p1.argmax())], 40)}”"
        subject, pointing = f"would truly answer {answer}", f"say {answer}"
    method = "Clopper and Pearson's" if found.exact else "approximate, from the likelihood ratio"
    return Conclusion(
        f"About {points(found.share, width)} of people {subject}, with a "
        f"{rate(found.confidence)} interval of {interval_words(found)}.",
        (
            f"Before correcting for the noise, {points(found.raw_share, width)} of the "
            f"{counted(found.size, 'report')} {pointing}. The standard error is "
            f"{number(100 * found.standard_error, 3)} points. The interval is {method}.",
        ),
        found=True,
    )
