import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from gumun.corpora.sources.download import fetch
from gumun.corpora.ud import own_files, published
from gumun.errors import GumunError

PATH, CONTENT, BLOB = "owner/repo/ref/a.txt", b"hello\n", "ce013625030ba8dba906f756967f9e9ca394464a"


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    (tmp_path / "mirror" / PATH).parent.mkdir(parents=True)
    (tmp_path / "mirror" / PATH).write_bytes(CONTENT)
    monkeypatch.setenv("GUMUN_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("GUMUN_DATA_MIRROR", str(tmp_path / "mirror"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return tmp_path / "mirror"


def test_a_download_shows_progress_and_then_needs_no_network(mirror, monkeypatch, capsys):
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=mirror)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        host = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.delenv("GUMUN_DATA_MIRROR")
        assert fetch(PATH, BLOB, host=host).read_bytes() == CONTENT
        server.shutdown()
    assert "100%" in capsys.readouterr().err
    assert fetch(PATH, BLOB, host=host).read_bytes() == CONTENT
    with pytest.raises(GumunError, match=f"cannot fetch {host}/other.txt.*GUMUN_DATA_MIRROR"):
        fetch("other.txt", BLOB, host=host)


def test_a_changed_file_is_refused_and_not_cached(mirror):
    (mirror / PATH).write_bytes(b"changed\n")
    with pytest.raises(GumunError, match="not the published file"):
        fetch(PATH, BLOB)
    assert not list((mirror.parent / "cache").rglob("*.txt"))


def test_a_damaged_cache_is_fetched_again(mirror):
    fetch(PATH, BLOB).write_bytes(b"hel")
    assert fetch(PATH, BLOB).read_bytes() == CONTENT


def test_own_files_go_to_the_split_in_their_name(tmp_path):
    for name in ("내 자료-train.conllu", "dev/latest.conllu"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("1\t말\t_\t_\t_\t_\t0\troot\t_\t_\n", "cp949")
    corpus = own_files(str(tmp_path))
    assert list(corpus.readers) == ["train", "dev"]
    assert corpus["train"][0].text == "말"


def test_an_unknown_release_lists_the_known_ones():
    with pytest.raises(GumunError, match=r"2\.2, 2\.16"):
        published("kaist", "9")


@pytest.mark.parametrize(
    ("name", "release", "size"), [("kaist", "2.2", 2066), ("kaist_head_final", "2.2", 2066), ("gsd", "2.17", 950)]
)
def test_published_treebanks(treebanks, name, release, size):
    assert len(published(name, release)["dev"]) == size
