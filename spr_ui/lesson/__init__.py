"""The lesson: one idea a step, one thing to touch, and a question."""
