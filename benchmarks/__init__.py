"""`make bench`: gearlib beside its peers, as ratios from one run."""
