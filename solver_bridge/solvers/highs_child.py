"""HiGHS in a child process, which is this module run as a program, so that all it prints can go
to standard error. In our own process that would take redirecting every thread's output."""

import pickle
import sys
from dataclasses import replace
from pathlib import Path

from mpsgen.errors import MpsgenError
from mpsgen.model import Model
from solver_bridge.solution import Solution
from solver_bridge.solution_transfer import numbers_only
from solver_bridge.solvers.child_process import Child, scratch_folder
from solver_bridge.solvers.request import Request

_QUESTION_FILE, _ANSWER_FILE = "question.pickle", "answer.pickle"


def solve_in_child(model: Model, request: Request) -> Solution:
    with scratch_folder() as folder:
        question = numbers_only(model), request._replace(options=dict(request.options), warm=None)
        (folder / _QUESTION_FILE).write_bytes(pickle.dumps(question))
        child = Child("highs", model, request.time_limit, folder)
        child.working_folder, child.echo = None, True  # an option may name one of the user's files
        child.run_python(__name__, str(folder))
        if (folder / _ANSWER_FILE).exists():
            answer = pickle.loads((folder / _ANSWER_FILE).read_bytes())
        elif child.interrupted or child.overran:
            answer = Solution(status="limit", solver="highs").stopped("interrupt")
        else:
            raise MpsgenError(f"highs gave no answer (exit status {child.exit_status})")
    if not isinstance(answer, Solution):
        message, hint = answer
        raise MpsgenError(message, hint=hint)
    if answer.reason == "interrupt" and not child.interrupted:
        answer = replace(answer, notes=()).stopped("time_limit")
    return replace(answer, interrupted=child.interrupted)


def _main(folder: Path) -> None:
    from solver_bridge.solvers.highs import solve_here

    answer: object
    try:
        answer = solve_here(*pickle.loads((folder / _QUESTION_FILE).read_bytes()))
    except MpsgenError as error:
        answer = error.message, error.hint
    unfinished = folder / "unfinished"
    unfinished.write_bytes(pickle.dumps(answer))
    unfinished.rename(folder / _ANSWER_FILE)


if __name__ == "__main__":
    try:
        _main(Path(sys.argv[1]))
    except KeyboardInterrupt:
        sys.exit(1)
