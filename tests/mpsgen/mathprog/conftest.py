import pytest


@pytest.fixture
def here(tmp_path, monkeypatch):
    """Work in the test's folder, and save files there: `here("m.mod", text)`."""
    monkeypatch.chdir(tmp_path)

    def save(name, text):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text.encode())
        return path

    return save
