import pytest

from portal.home import Home


def test_the_key_is_made_once_and_kept_private(tmp_path):
    home = Home(tmp_path / "home")
    assert home.secret_key() != home.secret_key()
    assert not home.path.exists()
    home.create(with_database=True)
    key = home.secret_key()
    home.create(with_database=True)
    assert home.secret_key() == key
    assert len(key) >= 50
    for path in (home.path, home.path / "secret-key", home.database):
        assert path.stat().st_mode & 0o077 == 0


@pytest.mark.parametrize("name", ["deep" * 30, "what?", "año 2025"])
def test_the_broker_has_a_usable_socket_whatever_the_home(tmp_path, name):
    socket = Home(tmp_path / name).broker_socket
    assert len(bytes(socket)) <= 100
    assert name not in str(socket)
    assert socket != Home(tmp_path / "other" / name).broker_socket


def test_a_lock_has_one_holder(tmp_path):
    home = Home(tmp_path)
    with home.lock("serve"):
        assert home.is_locked("serve")
        with pytest.raises(BlockingIOError), home.lock("serve", patience=0):
            pass
    assert not home.is_locked("serve")
