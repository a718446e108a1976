"""The steps in order, with the question that ends each. Links name a step by its number."""

from collections.abc import Callable
from dataclasses import dataclass

from spr_ui.pictures.lesson import algorithm, blocks, costs, privacy
from spr_ui.pictures.lesson.setting import Setting, View


@dataclass(frozen=True)
class Step:
    """A step of the lesson.

    Attributes:
        replies: What to say to each answer of its question.
        right: The place of the right answer.
        has_hypotheses: Whether it shows P₀ and P₁.
    """

    short: str
    title: str
    view: Callable[[Setting], View]
    question: str
    replies: dict[str, str]
    right: int
    has_hypotheses: bool = True


STEPS = (
    Step(
        "Coin",
        "A coin lets you deny any answer",
        privacy.coin_step,
        "People tell the truth 75 % of the time, and 40 % of the reports say yes. What share of "
        "people really cheated?",
        {
            "40 %": "That is the share of reports. The lies pull it toward one half.",
            "30 %": "If a share x cheated, 0.75x + 0.25(1 − x) of the reports say yes. That is "
            "0.40 when x = 0.30.",
            "15 %": "Subtracting 25 % is only the first half. The remainder must then be doubled.",
        },
        1,
        has_hypotheses=False,
    ),
    Step(
        "Privacy",
        "ε limits what one report can reveal",
        privacy.odds_step,
        "Set ε to 1.1, which is about the coin of step 1. Someone puts the odds that you cheated "
        "at 1 to 9. How sure can they be after your report, at most?",
        {
            "25 %": "The odds grow by e^1.1 ≈ 3, from 1 to 9 to 3 to 9. That is 3 chances in 12.",
            "30 %": "ε multiplies the odds, not the probability. Start from 1 to 9.",
            "75 %": "That would be so if they had started from even odds.",
        },
        0,
        has_hypotheses=False,
    ),
    Step(
        "Ratio",
        "To tell two hypotheses apart, only the likelihood ratio matters",
        blocks.ratio_step,
        "Answer A has probability 0.02 under P₀ and 0.01 under P₁. Answer B has 0.40 and 0.20. "
        "Which is stronger evidence for P₀?",
        {
            "A": "A is rarer, but evidence is the ratio of the two probabilities.",
            "B": "B has the larger difference, but evidence is the ratio of the two probabilities.",
            "Neither": "Both have the ratio 2, so both double the odds of P₀. Merging them loses "
            "nothing.",
        },
        2,
    ),
    Step(
        "Blocks",
        "Sort, partition, randomize",
        blocks.grouping_step,
        "Four answers have the likelihood ratios 0.2, 0.5, 3 and 6. Which could be the best "
        "two blocks?",
        {
            "0.2 with 6, and 0.5 with 3": (
                "Each block would mix evidence for P₀ with evidence for P₁, and some would cancel."
            ),
            "0.2 with 0.5, and 3 with 6": (
                "Some best mechanism always groups neighbours in the order of the ratio."
            ),
            "0.2 with 3, and 0.5 with 6": (
                "These blocks interleave: each skips an answer. Some two blocks of neighbours "
                "keep more."
            ),
        },
        1,
    ),
    Step(
        "How many",
        "Why not one block for each answer?",
        blocks.count_step,
        "With 10 blocks, the true block is 3 times as likely to be reported as any other. How "
        "often is the report true?",
        {
            "75 %": "That is for two blocks. Every further block is one more lie to tell.",
            "30 %": "Close. The true block has weight 3, and each of the 9 others 1.",
            "25 %": "It is 3/(3 + 9). Three reports in four are lies, which is why few blocks win "
            "at small ε.",
        },
        2,
    ),
    Step(
        "Algorithm",
        "Algorithm 1 finds the best cuts without trying them all",
        algorithm.table_step,
        "Why does the table have a row for each number of blocks?",
        {
            "The total is divided by e^ε + s − 1": "That divisor grows with s, so only partitions "
            "with the same s can be compared by the sums of their scores.",
            "To keep the blocks equal in size": "No: the table tries blocks of every size.",
            "To sort the answers": "The answers are sorted once, before the table is filled.",
        },
        0,
    ),
    Step(
        "Hockey stick",
        "For the hockey-stick divergence, ε never moves the cut",
        algorithm.hockey_step,
        "The optimum is already above 0. You keep γ and raise ε. How does the mechanism change?",
        {
            "It gets more blocks": (
                "That can happen for KL. Here a third block only adds to the lies."
            ),
            "The cut moves toward a ratio of 1": "The cut sits at the ratio γ, whatever ε is.",
            "Same cut, fewer lies": (
                "The test asks one question, whether P₀/P₁ ≥ γ, and privacy only blurs that one "
                "bit."
            ),
        },
        2,
    ),
    Step(
        "Histogram",
        "The best test gives up the histogram",
        costs.histogram_step,
        "Answers A and B are in one block. How many reports do you need to estimate the share of "
        "A to one percentage point?",
        {
            "About 10,000": "That can suit the share of a whole block, but not of an answer in it.",
            "More at a smaller ε": "That holds for a block. Inside a block, ε makes no difference.",
            "No number is enough": "Both answers give the same reports. Only their sum shows.",
        },
        2,
    ),
    Step(
        "Central",
        "Trusting nobody costs accuracy: local against central privacy",
        costs.central_step,
        "You ask 100 times as many people. By what factor does the error from the noise shrink?",
        {
            "Local 10, central 100": "The local error falls as 1/√n, and the central one as 1/n.",
            "Both 10": "The curator adds the same noise to a count that is 100 times as large.",
            "Both 100": "Under local privacy, each further person brings noise of their own.",
        },
        0,
        has_hypotheses=False,
    ),
    Step(
        "Ask again",
        "Asking again spends ε again",
        costs.repeat_step,
        "An app sends your answer on 7 days, with a fresh coin at ε\xa0=\xa01 each day. What "
        "is the ε of the whole week?",
        {
            "1": "That would be so if the app repeated its first report.",
            "7": "Each yes multiplies the odds by e, so seven of them multiply the odds by e^7.",
            "√7": "Noise averages out as a square root, but ε bounds the worst case, which adds.",
        },
        1,
        has_hypotheses=False,
    ),
)
