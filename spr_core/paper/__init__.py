"""The paper's proof and experiments, and the calculations behind the lesson."""

PAPER_URL = "https://arxiv.org/abs/2606.07443"
# The most answers and trials of a sweep over random hypotheses.
MAX_SYMBOLS, MAX_TRIALS = 10_000, 1_000
