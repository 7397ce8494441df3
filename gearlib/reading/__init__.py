"""Tables and drawings in: whatever people bring, as two columns of numbers."""
