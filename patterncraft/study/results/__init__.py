"""The stored record of a study, with its warnings and provenance."""
