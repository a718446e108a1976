"""The exercises, each with its answer and the page to work on."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from spr_core.support.thresholds import threshold_text


class Place(NamedTuple):
    """A page to work on, with the query of its link and its name in a sentence."""

    label: str
    page: str
    query: str


class StandIn(NamedTuple):
    """How to do an exercise where its own page is missing, as on the static site."""

    hint: str
    place: Place


@dataclass(frozen=True)
class Exercise:
    """An exercise. Its texts are plain."""

    title: str
    question: str
    answer: str
    place: Place
    stand_in: StandIn | None = None


def _step(place: int, query: str = "") -> Place:
    return Place(f"step {place} of the lesson", "learn", f"step={place}&{query}".rstrip("&"))


def _explorer(query: str) -> Place:
    return Place("the best mechanism", "explorer", query)


EXERCISES = (
    Exercise(
        "Correct a survey",
        "Warner's coin says “tell the truth” three times in four, and 380 of 1,000 people report "
        "yes. Estimate the true share, with its margin of error.",
        "(0.38 − 0.25)/0.5 = 26 %. The coins add a standard error of √(0.75 × 0.25/1,000)/0.5, "
        "which gives ±5.4 percentage points (95 % confidence).",
        _step(1),
    ),
    Exercise(
        "Find ε",
        "People roll a die, and lie only on a six. What is ε? Someone is 10 % sure that your "
        "answer is yes. How sure can they become?",
        "The truth is 5 times as likely as a lie, so ε = ln 5 = 1.609. Odds of 1 to 9 become 5 to "
        "9, which is 35.71 %.",
        _step(2, "eps=1.609"),
    ),
    Exercise(
        "From the matrix to the divergence",
        "In the paper's example at ε = 2, compute M₀ and M₁ from the matrix, and then their KL "
        "divergence.",
        "M₀ = (0.2182, 0.7818) and M₁ = (0.6828, 0.3172), so the KL divergence is 0.4563 nats.",
        _explorer("example=paper&eps=2"),
    ),
    Exercise(
        "Equal ratios",
        "Show that merging two answers with the same likelihood ratio never changes an "
        "f-divergence.",
        "With the common ratio r, the two terms are P₁(a)·f(r) + P₁(b)·f(r). The merged answer has "
        "the ratio r too, so its one term is (P₁(a) + P₁(b))·f(r).",
        _step(3),
    ),
    Exercise(
        "One cell of Algorithm 1",
        "For the paper's example at ε = 5, compute F(2, 3). P₀ starts 0.04, 0.09, 0.22, and P₁ "
        "starts 0.25, 0.49, 0.13.",
        "The blocks {1} and {2, 3} total −43.61, and the blocks {1, 2} and {3} total −17.32. "
        "F(2, 3) is the larger total.",
        _step(6, "example=paper&eps=5"),
    ),
    Exercise(
        "Total variation",
        "Find the least ε that keeps 80 % of the total variation in the 1996 election. Why does it "
        "not depend on the data?",
        "By Theorem 3.6 with γ = 1, the share kept is tanh(ε/2) for every P₀ and P₁. It reaches "
        f"80 % at ε = ln 9, which is {threshold_text(math.log(9))} when rounded up.",
        Place(
            "the share kept at each ε", "tradeoff", "example=party&f=tv&view=mechanisms&as_share=1"
        ),
        StandIn(
            "Compare the best utility with that without privacy.", _explorer("example=party&f=tv")
        ),
    ),
    Exercise(
        "Improve a mechanism",
        "Audit subset selection at ε = 0.5. Which step of the proof finds a mechanism that does at "
        "least as well?",
        "Step 2. Some of the reported sets have gaps in the order of the likelihood ratio.",
        Place("the audit", "audit", "example=paper&mechanism=subset-selection&eps=0.5"),
    ),
    Exercise(
        "The lost histogram",
        "Give two populations that the optimum for the paper's example at ε = 2 cannot tell apart, "
        "although they have no answer in common.",
        "Everyone answers 1, or everyone answers 2. Both answers are in block 1, so both "
        "populations send report 1 with probability 0.8808.",
        _step(8, "example=paper&eps=2"),
    ),
    Exercise(
        "Local against central",
        "At ε = 1, how many people bring the standard error from the noise down to one percentage "
        "point?",
        "Local privacy needs e/(0.01 × (e − 1))², so 9,207 people. Central privacy needs √2/0.01, "
        "so 142 people.",
        _step(9, "eps=1"),
    ),
    Exercise(
        "Three small reports, or one large?",
        "Someone answers three times with Warner's coin. What is the total ε, and how often is the "
        "majority true? Compare one report at that total ε.",
        "The total is 3 ln 3 = 3.296, and the majority is true 84.38 % of the time. One report at "
        "that ε is true 96.43 % of the time.",
        _step(10, "eps=1.0986"),
    ),
    Exercise(
        "Halve ε",
        "In the drinking survey at ε = 1, halve ε. By what factor does the number of people grow, "
        "and why?",
        "By nearly 4. For a small ε, the divergence of the reports grows as ε².",
        Place("the plan of the study", "test", "example=drinking&eps=1"),
        StandIn(
            "The number of people is about inversely proportional to the KL divergence of the "
            "reports.",
            _explorer("example=drinking&eps=1"),
        ),
    ),
    Exercise(
        "Tiny samples",
        "Two samples of eight people have the counts 3, 2, 1, 2 and 2, 2, 3, 1. Their optimum is "
        "above 0. Does that show that the two populations differ?",
        "No. Two such samples from one population usually have an optimum at least as large.",
        Place(
            "what the samples leave to chance", "tradeoff", "p0=3,2,1,2&p1=2,2,3,1&view=uncertainty"
        ),
        StandIn("", _explorer("p0=3,2,1,2&p1=2,2,3,1")),
    ),
    Exercise(
        "Uncertain hypotheses",
        "For the drinking survey, find the uncertainty η from which no mechanism guarantees "
        "anything. Why there?",
        "From η = 0.1199, half the total variation rounded up. One distribution then lies within η "
        "of both P₀ and P₁.",
        Place("the guarantee at each η", "tradeoff", "example=drinking&eps=1&view=uncertainty"),
        StandIn("Raise η until the guarantee is 0.", _explorer("example=drinking&eps=1")),
    ),
    Exercise(
        "Choose ε from both sides",
        "For the drinking survey you can ask 200 pupils. An observer is 20.6 % sure that a pupil's "
        "answer is high or very high, and no report may make them more than 50 % sure. Which ε "
        "will do? And if the limit is 30 %?",
        "200 pupils are enough at ε = 0.79, and the belief stays within 50 % up to ε = 1.34. So "
        "ε = 1 will do. Within 30 %, ε can be at most 0.49, which takes 487 pupils: no ε "
        "meets both.",
        Place("both sides of the trade-off", "tradeoff", "example=drinking&eps=1"),
        StandIn(
            "A report multiplies the odds by at most e^ε. ε = 1 takes 130 pupils, and the number "
            "is about inversely proportional to the KL divergence of the reports.",
            _explorer("example=drinking&eps=1"),
        ),
    ),
)
