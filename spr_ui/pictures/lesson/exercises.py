"""Read `exercises.md`. Its links are relative, so they work on any server and base path."""

from pathlib import Path

_TEXT = Path(__file__).with_suffix(".md").read_text("utf-8")
EXERCISES = [f"## {part}".split("\n\n**Answer.** ") for part in _TEXT.split("## ")[1:]]


def handout(address: str, with_answers: bool) -> str:
    """Write the exercises as a Markdown file, with links to the dashboard at this address."""
    text = _TEXT if with_answers else "\n\n".join(question for question, _ in EXERCISES)
    return text.replace("](./", f"]({address}/")
