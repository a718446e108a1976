"""The optimal mechanism, its curve along ε and the joint range."""
