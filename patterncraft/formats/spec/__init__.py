"""Pattern specs: their spelling, the files that they name, and their options."""
