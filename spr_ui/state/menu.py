"""The pages, grouped into the sections of the menu."""

SECTIONS = {
    "Explore": {
        "explorer": "The best mechanism",
        "tradeoff": "Trade-offs",
        "geometry": "Geometry",
        "groups": "Three or more groups",
    },
    "Your data": {"data": "Bring P₀ and P₁", "audit": "Audit a mechanism"},
    "Learn": {"learn": "The lesson", "exercises": "Exercises", "poll": "Class poll"},
    "Run a study": {"test": "Plan, collect and analyse"},
    "The paper": {"paper": "Theorem and proof", "experiments": "Experiments"},
}
PAGES = {name: title for pages in SECTIONS.values() for name, title in pages.items()}
