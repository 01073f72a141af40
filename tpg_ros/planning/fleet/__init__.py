"""Several robots: one search for all, and then a tour for each as if it were alone."""
