"""Path-loss models, one module a model."""
