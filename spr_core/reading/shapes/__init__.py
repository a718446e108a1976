"""The five shapes of a table, and the one decision between them."""
