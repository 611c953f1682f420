"""Print where one compile spends its CPU time, as JSON: python -m benchmarks.phases ARGUMENTS."""

import json
import sys
import time
from collections import Counter

from mpsgen.progress import Stage, listening
from mpsgen_cli.main import main


class Stopwatch:
    """Charges time to the outermost stage. The rest is Python's start and the imports."""

    def __init__(self) -> None:
        self.seconds: Counter[str] = Counter()
        self._starts: list[float] = []

    def begin(self, stage: Stage) -> None:
        self._starts.append(time.process_time())

    def end(self, stage: Stage) -> None:
        started = self._starts.pop()
        if not self._starts:
            self.seconds[stage.phase] += time.process_time() - started


if __name__ == "__main__":
    with listening(stopwatch := Stopwatch()):
        status = main(["compile", *sys.argv[1:]])
    other = time.process_time() - sum(stopwatch.seconds.values())
    print(json.dumps({"starting": other, **stopwatch.seconds}))
    sys.exit(status)
