"""The paper's proof and experiments, and the sums behind the lesson."""
