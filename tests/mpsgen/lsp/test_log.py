"""What the server writes to standard error, which editors show as its log."""

import json
import subprocess
import sys

from tests.support import ROOT


def framed(method, params, **more):
    body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
    return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)


def test_a_refusal_is_not_logged_but_a_fault_is(tmp_path):
    uri = (tmp_path / "a.deck").as_uri()
    item = {"uri": uri, "languageId": "deck", "version": 0, "text": "var x\nvar y\n"}
    at = {"textDocument": {"uri": uri}, "position": {"line": 0, "character": 4}}
    messages = [
        framed("initialize", {"capabilities": {}}, id=1),
        framed("textDocument/didOpen", {"textDocument": item}),
        framed("textDocument/rename", at | {"newName": "y"}, id=2),
        framed("no/such/method", {}, id=3),
    ]
    command = [sys.executable, "-m", "mpsgen_cli", "lsp"]
    done = subprocess.run(command, input=b"".join(messages), capture_output=True, cwd=ROOT)
    assert b"y is already the variable" in done.stdout
    (logged,) = done.stderr.splitlines()
    assert b"no/such/method" in logged
