"""`python -m bookkit.record PAPER`: accept a paper's present verdicts and values as its record."""

import json
import sys
from pathlib import Path

from gearlib import papers

if __name__ == "__main__":
    for paper in sys.argv[1:]:
        lines = [
            f" {json.dumps(item.id)}: {json.dumps([item.verdict, round(item.computed, 12) + 0.0])}"
            for item in papers.compare(paper)
        ]
        path = Path(papers.__file__).parent / "data" / f"{paper}.json"
        path.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8", newline="\n")
