"""One module for each method of design. Each returns a curve, a pair or centrodes."""
