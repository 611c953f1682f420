"""The language server. All that it knows of a model comes from the model's Program."""

from importlib.util import find_spec

from mpsgen.errors import MpsgenError


def serve(version: str) -> None:
    """Speak the Language Server Protocol on standard input and output, until the editor leaves."""
    if find_spec("pygls") is None:
        raise MpsgenError("the language server needs pygls", hint='pip install "mpsgen[lsp]"')
    from mpsgen.lsp.server import Server, log_to_standard_error

    log_to_standard_error()
    Server(version).start_io()
