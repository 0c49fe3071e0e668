import logging

import pytest

from gumun.errors import InputError, Place, plain_errors


def test_a_command_ends_with_one_message_and_gives_logging_back(capsys, monkeypatch):
    notices = logging.getLogger("gumun")
    monkeypatch.setattr(notices, "level", logging.WARNING)
    with pytest.raises(SystemExit, match=r"gumun: a\.conllu:3: no head"), plain_errors():
        logging.getLogger("gumun.reader").info("during")
        raise InputError(Place("a.conllu", 3), "no head")
    assert capsys.readouterr().err == "during\n"
    assert (notices.handlers, notices.level, notices.propagate) == ([], logging.WARNING, True)
