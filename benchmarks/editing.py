"""The time from an edit to its errors, through `mpsgen lsp` and the real protocol.

python -m benchmarks.editing prints milliseconds. It finds OSeMOSYS by MPSGEN_OSEMOSYS.
"""

import asyncio
import statistics
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from lsprotocol import types
from pygls.lsp.client import LanguageClient

from benchmarks import osemosys

OCPEPS = Path(__file__).parents[1] / "fixtures" / "ocpeps" / "ocpeps.deck"
EDITS = 30


async def delays(path: Path, mistake: str) -> list[float]:
    """Each edit puts a new first line on the text, with an unknown name in it."""
    client, published = LanguageClient("benchmark", "1"), asyncio.Queue()

    @client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    def receive(params: types.PublishDiagnosticsParams) -> None:
        published.put_nowait(params)

    await client.start_io(sys.executable, "-m", "mpsgen_cli", "lsp")
    await client.initialize_async(types.InitializeParams(types.ClientCapabilities()))
    uri, text, found = path.as_uri(), path.read_text(encoding="utf-8"), []
    client.text_document_did_open(
        types.DidOpenTextDocumentParams(types.TextDocumentItem(uri, "", 0, text))
    )
    await published.get()
    for version in range(1, EDITS + 1):
        name, start = f"unknown{version}", time.perf_counter()
        client.text_document_did_change(
            types.DidChangeTextDocumentParams(
                types.VersionedTextDocumentIdentifier(version, uri),
                [types.TextDocumentContentChangeWholeDocument(mistake.format(name) + text)],
            )
        )
        while not any(name in each.message for each in (await published.get()).diagnostics):
            pass
        found.append(1000 * (time.perf_counter() - start))
    await client.shutdown_async(None)
    client.exit(None)
    await client.stop()
    return found


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        cases = {"OCPEPS": (OCPEPS, "param typed = {}\n")}
        for form in osemosys.MODELS:
            with suppress(FileNotFoundError):
                model = osemosys.fetched(osemosys.MODELS[form], Path(folder))
                cases[f"OSeMOSYS, {form}"] = model, "param typed := {};\n"
        print("| model | median, ms | slowest, ms |\n|---|---|---|")
        for name, case in cases.items():
            found = asyncio.run(delays(*case))
            print(f"| {name} | {statistics.median(found):.0f} | {max(found):.0f} |")


if __name__ == "__main__":
    main()
