"""Rankings, and the other questions that a study can ask of its designs."""
