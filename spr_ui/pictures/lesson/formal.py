"""The formal statement beside each step, as Markdown with the numbers that are on screen."""

import math

from spr_core.design.mechanism import Mechanism
from spr_core.model.response import response_probabilities
from spr_core.objectives.dynamic_program import ValueTable
from spr_core.paper import teaching
from spr_ui.text import latex


def _statement(*parts: str) -> str:
    """Join sentences and displayed formulas, which take turns."""
    return "\n\n".join(f"$$\n{part}\n$$" if at % 2 else part for at, part in enumerate(parts))


def estimator(survey: teaching.Survey) -> str:
    """State Warner's estimate."""
    share, honesty = float(survey.reports.mean()), survey.honesty
    return _statement(
        "**Randomized response.** Each person tells the truth with probability $p$. If a share $r$ "
        "of the reports say yes, an unbiased estimate of the true share is",
        rf"\hat\theta=\frac{{r-(1-p)}}{{2p-1}}=\frac{{{share:g}-{1 - honesty:g}}}"
        rf"{{{2 * honesty - 1:g}}}={survey.estimate:.4g}.",
    )


def local_privacy(epsilon: float) -> str:
    """Define ε-LDP."""
    truth, lie = map(latex, response_probabilities(epsilon, 2))
    return _statement(
        r"**Definition (ε-LDP).** A *mechanism* turns answer $x$ into report $y$ with probability "
        r"$Q(y\mid x)$. It is *ε-locally differentially private* if, for all $x$, $x'$ and $y$,",
        r"Q(y\mid x)\le e^\varepsilon\,Q(y\mid x').",
        f"At ε = {epsilon:g}, this coin meets the bound exactly:",
        r"\frac{Q(\text{yes}\mid\text{yes})}{Q(\text{yes}\mid\text{no})}="
        rf"\frac{{{truth}}}{{{lie}}}\approx {latex(math.exp(epsilon))}=e^\varepsilon.",
    )


def divergence(kl: float, total_variation: float) -> str:
    """Define the f-divergence."""
    return _statement(
        "**Definition (f-divergence).** For a convex function $f$ with $f(1)=0$,",
        r"D_f(P_0\|P_1)=\sum_x P_1(x)\,f\!\left(\frac{P_0(x)}{P_1(x)}\right).",
        rf"$f(t)=t\ln t$ gives the KL divergence, here ${latex(kl)}$ nats. $f(t)=|t-1|/2$ gives "
        f"the total variation, here ${latex(total_variation)}$.",
    )


def theorem(best: Mechanism) -> str:
    """State the paper's Corollary 3.2."""
    answers = len(best.order)
    groupings = teaching.count_groupings(answers)
    return _statement(
        "**Theorem** (the paper's Corollary 3.2). Let $M_0$ and $M_1$ be the distributions of the "
        r"reports under $P_0$ and $P_1$. For every $f$ and ε, some mechanism that maximises "
        r"$D_f(M_0\|M_1)$ sorts the answers by $P_0/P_1$, cuts that order into blocks, and applies "
        "randomized response to the block. Here,",
        r"\max_{\varepsilon\text{-LDP }Q}D_{\rm KL}(M_0\|M_1)=" + f"{latex(best.value)}.",
        f"Of the {groupings:,} ways to group {answers} answers, only {2 ** (answers - 1)} need to "
        "be tried.",
    )


def block_response(best: Mechanism) -> str:
    """Define randomized response on blocks."""
    return _statement(
        r"**Randomized response on blocks** (the paper's Definition 2.2). With blocks $B_1,\dots,"
        f"B_s$, answer $x$ gives report $j$ as follows. The best $s$ here is {best.outputs}.",
        r"Q(j\mid x)=\begin{cases}\dfrac{e^\varepsilon}{e^\varepsilon+s-1}="
        rf"{latex(best.truth_probability)},&x\in B_j\\[1em]\dfrac{{1}}{{e^\varepsilon+s-1}}="
        rf"{latex(best.lie_probability)},&x\notin B_j\end{{cases}}",
    )


def recurrence(table: ValueTable, epsilon: float) -> str:
    """State the paper's Proposition 3.3."""
    s, k = table.best_count, len(table.values)
    total, divisor = latex(table.totals[s - 1, k]), latex(math.expm1(epsilon) + s)
    return _statement(
        r"**The recurrence** (the paper's Proposition 3.3). Let $\mu[a{:}b]$ be the score of "
        r"answers $a$ to $b$ as one block. Then $F(1,i)=\mu[1{:}i]$, and",
        r"F(s,i)=\max_{t<i}\{F(s{-}1,t)+\mu[t{+}1{:}i]\}.",
        f"With $k={k}$ answers, the optimum has {s} blocks:",
        rf"\max_s\frac{{F(s,k)}}{{e^\varepsilon+s-1}}=\frac{{{total}}}{{{divisor}}}"
        rf"\approx {latex(table.values[s - 1])}.",
    )


def hockey_stick(plain: float, optimum: float) -> str:
    """State the paper's Theorem 3.6."""
    return _statement(
        r"**Theorem** (the paper's 3.6). The hockey stick $E_\gamma$ is the f-divergence with "
        rf"$f(t)=\max(t-\gamma,0)$. Without privacy it is $E={latex(plain)}$ here. Under ε-LDP, "
        "its greatest value is",
        r"\max\left(\frac{(e^\varepsilon-1)E-\gamma+1}{e^\varepsilon+1},\,0\right)="
        f"{latex(optimum)}.",
    )


def block_shares(block: int, share: float, reported: float) -> str:
    """State that the reports depend on the shares of the blocks alone."""
    return _statement(
        "**Only blocks can be estimated.** If the answers follow $P$, the probability of report "
        "$j$ depends on $P$ only through the share $P(B_j)$ of its block:",
        r"M(j)=\frac{1+(e^\varepsilon-1)\,P(B_j)}{e^\varepsilon+s-1}.",
        f"Here $P(B_{block})={latex(share)}$, so $M({block})={latex(reported)}$.",
    )


def standard_errors(local: float, central: float) -> str:
    """Define central privacy, and state both standard errors."""
    return _statement(
        "**Definition (central ε-DP).** Changing one person's answer changes the probability of "
        r"any published result by a factor of at most $e^\varepsilon$. For the share of yeses "
        "among $n$ people, the noise adds these standard errors:",
        r"\begin{aligned}\text{local: }&\frac{\sqrt{e^\varepsilon/n}}{e^\varepsilon-1}="
        rf"{latex(local)},\\\text{{central: }}&\frac{{\sqrt2}}{{n\,\varepsilon}}={latex(central)}."
        r"\end{aligned}",
    )


def composition(epsilon: float, reports: int) -> str:
    """State basic composition."""
    return _statement(
        "**Composition.** Together, $m$ independent ε-LDP reports of one answer are $mε$-LDP:",
        r"\frac{Q(y_1\mid x)\cdots Q(y_m\mid x)}{Q(y_1\mid x')\cdots Q(y_m\mid x')}"
        r"\le e^{m\varepsilon}.",
        rf"Here $m\varepsilon={reports}\times {epsilon:g}={reports * epsilon:g}$.",
    )
