"""Still figures, in Matplotlib."""
