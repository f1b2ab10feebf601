"""Many analyses of one model: parameter studies, and the failure envelope of two load cases."""
