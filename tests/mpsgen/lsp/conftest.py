"""One server for all of these tests, since starting it takes longer than any of them."""

import sys

import pytest
import pytest_lsp
from lsprotocol import types

from tests.mpsgen.lsp.editor import Editor


def _client():
    client = pytest_lsp.LanguageClient()
    client.published, client.complaints = {}, []

    @client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    def published(params):
        client.published[params.uri] = params

    @client.feature(types.WINDOW_SHOW_MESSAGE)
    def shown(params):
        client.complaints.append(params.message)

    return client


@pytest_lsp.fixture(
    scope="session",
    config=pytest_lsp.ClientServerConfig([sys.executable, "-m", "mpsgen_cli", "lsp"], _client),
)
async def client(lsp_client: pytest_lsp.LanguageClient):
    await lsp_client.initialize_session(types.InitializeParams(types.ClientCapabilities()))
    yield
    await lsp_client.shutdown_session()


@pytest.fixture
def editor(client, tmp_path):
    (folder := tmp_path / "models").mkdir()
    editor = Editor(client, folder.resolve())
    yield editor
    editor.close_all()
    complaints, client.complaints = client.complaints, []
    assert not complaints
