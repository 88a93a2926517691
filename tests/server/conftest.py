import pytest

from yearclass.server.app import create_app


@pytest.fixture
def client(monkeypatch):
    """A client of an app with these settings, as if it listened on `address`. No port is opened."""

    def client(address="127.0.0.1", **settings):
        for name, value in settings.items():
            monkeypatch.setenv(f"YEARCLASS_{name.upper()}", value)
        return create_app(address).server.test_client()

    return client
