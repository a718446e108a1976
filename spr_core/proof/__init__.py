"""The steps of the paper's proof, carried out on a given matrix."""
