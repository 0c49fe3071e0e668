import logging

import pytest

from gumun.errors import InputError, Place, plain_errors


def test_a_command_ends_with_one_message_and_gives_logging_back(capsys, caplog):
    log = logging.getLogger("gumun.reader")
    with pytest.raises(SystemExit, match=r"gumun: a\.conllu:3: no head"), plain_errors():
        log.info("during")
        raise InputError(Place("a.conllu", 3), "no head")
    log.info("unasked")
    log.warning("after")
    assert capsys.readouterr().err == "during\n"
    assert caplog.messages == ["after"]
