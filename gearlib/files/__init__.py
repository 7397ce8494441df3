"""Other addresses of what lives in `gearlib.reading` and `gearlib.making`."""
