"""Each row is an answer, with its weight in each group."""

from spr_core.reading.shapes.cumulative import are_declared_running
from spr_core.reading.shapes.shape import Shape, Sign
from spr_core.reading.shapes.sketch import Sketch, and_listing


class Weights(Shape):
    """The usual shape, which needs no sign but numbers."""

    name, noun, button = "weights", "weights", "They are weights"
    meaning = "each row is an answer with its counts or probabilities"
    each_file = "a list of weights, with one for each answer"
    signs = (Sign(lambda sketch: sketch.numeric, "the cells are numbers"),)

    def allows(self, sketch: Sketch) -> bool:
        return sketch.group is None and not are_declared_running(sketch)

    def sentence(self, sketch: Sketch) -> str:
        weights = "weights" if len(sketch.titles) > 1 else "weight"
        return (
            f"Each row was read as an answer, with its {weights} in {and_listing(sketch.titles)}."
        )


WEIGHTS = Weights()
