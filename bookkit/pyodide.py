"""python -m bookkit.pyodide point SITE   make SITE use PYODIDE_DIR if it is set, or else the CDN
python -m bookkit.pyodide fetch        download what the site needs, for tests or for a class
"""

import sys
from pathlib import Path

from bookkit import runtime

if __name__ == "__main__":
    try:
        match sys.argv[1:]:
            case ["point", site]:
                runtime.point(Path(site), runtime.chosen())
            case ["fetch"]:
                runtime.fetch()
                print(f"Pyodide {runtime.VERSION} is in {runtime.FETCHED}")
            case _:
                sys.exit(__doc__)
    except runtime.BadRuntime as error:
        sys.exit(f"Pyodide: {error}")
