"""Find the places in a file of any layout, by their shape."""
