"""Built-in examples, and families of distributions."""
