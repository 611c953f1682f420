"""Bind each model's data in another process, and keep what that found."""

import asyncio
import json
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from subprocess import PIPE
from typing import Any

from mpsgen.errors import MpsgenError, MpsgenWarning, Place
from mpsgen.lsp.analysis import Problem

_LONGEST_LINE = 1 << 28


@dataclass
class Findings:
    problems: list[Problem] = field(default_factory=list)
    facts: dict[str, str] = field(default_factory=dict)
    """What to say of each name's data."""


class Background:
    def __init__(self, on_problems: Callable[[], None]) -> None:
        self._on_problems = on_problems
        self.findings: dict[str, Findings] = {}
        """By model."""
        self._tasks: dict[str, asyncio.Task[None]] = {}
        self._turns = asyncio.Semaphore(2)

    def bind(self, file: str, texts: Mapping[str, str], data: Sequence[str]) -> None:
        """What was found before stands until there is news."""
        self._stop(file)
        request = json.dumps({"file": file, "texts": texts, "data": data})
        self._tasks[file] = asyncio.ensure_future(self._run(file, request))

    def forget(self, file: str) -> None:
        self._stop(file)
        self.findings.pop(file, None)

    def keep_only(self, files: Sequence[str]) -> None:
        for file in set(self._tasks).difference(files):
            self.forget(file)

    def _stop(self, file: str) -> None:
        if task := self._tasks.pop(file, None):
            task.cancel()

    async def _run(self, file: str, request: str) -> None:
        async with self._turns:
            # -P: no module is imported from the user's folder.
            command = [sys.executable, "-P", "-m", "mpsgen.lsp.binding"]
            process = await asyncio.create_subprocess_exec(
                *command, stdin=PIPE, stdout=PIPE, limit=_LONGEST_LINE
            )
            assert process.stdin is not None and process.stdout is not None
            try:
                process.stdin.write(f"{request}\n".encode())
                has_answered = False
                async for line in process.stdout:
                    if line.endswith(b"\n"):  # or else it was cut short
                        self._take(file, json.loads(line))
                        has_answered = True
                if not has_answered:
                    hint = "it may be too large for this machine; try `mpsgen info` on it"
                    failure = MpsgenWarning("the model's data could not be bound", None, hint)
                    self.findings[file] = Findings([failure])
                    self._on_problems()
                await process.wait()
            finally:
                process.stdin.close()
                with suppress(ProcessLookupError):
                    process.kill()
                await process.wait()

    def _take(self, file: str, finding: dict[str, Any]) -> None:
        if "fact" in finding:
            self.findings[file].facts[finding["name"]] = finding["fact"]
            return
        problems: list[Problem] = []
        for is_error, message, place, hint in finding["problems"]:
            kind = MpsgenError if is_error else MpsgenWarning
            problems.append(kind(message, place and Place(*place), hint))
        self.findings[file] = Findings(problems)
        self._on_problems()
