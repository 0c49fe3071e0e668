"""What an earlier release stored still opens and resumes."""

import json
import shutil
from pathlib import Path

import pytest
import torch
import yaml
from safetensors.torch import load_file

from gumun.errors import GumunError
from gumun.experiments import train
from gumun.neural.learning.loop.optimizers import rate_share
from gumun.neural.learning.loop.training import Training
from gumun.reports.runs.report import write_report
from gumun.runs.folder import RunFolder
from gumun.system import hide_answers, load_system

WEIGHTS = "model/model.safetensors"


@pytest.fixture
def released(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).parent / "released", tmp_path / "released"))
    return Path.cwd()


def test_a_finished_run_opens_and_its_model_gives_the_stored_trees(released):
    folder = RunFolder(released / "finished")
    gold, stored = folder.read_split("dev")
    predicted = load_system(folder.path, "cpu").predict([hide_answers(sentence) for sentence in gold])
    # This tiny model takes some marks for words, which is now corrected.
    assert [(w.upos, w.head, w.deprel) for s in predicted for w in s.words] == [
        ("PUNCT", w.head, "punct") if w.form in ".,?" and w.head else (w.upos, w.head, w.deprel)
        for s in stored
        for w in s.words
    ]
    write_report(folder.path)
    assert f"{folder.read_metrics()['dev']['UAS']:.2f}" in folder.report.read_text("utf-8")


@pytest.mark.parametrize(("release", "done"), [("", 17), ("-6232e5c", 18)], ids=["format 2", "format 3"])
def test_a_stopped_run_goes_on_from_its_step_with_its_weights_and_rates(released, monkeypatch, release, done):
    folder, rates, step = RunFolder(released / f"stopped{release}"), [], Training.optimizer_step
    stored, first_row = torch.load(folder.path / "checkpoints/last.ckpt"), folder.curves.read_text()

    def watched(training, epoch, number, optimizer, *arguments):
        if not rates:
            torch.testing.assert_close(training.state_dict(), stored["state_dict"])
            torch.testing.assert_close(optimizer.state_dict()["state"], stored["optimizer_states"][0]["state"])
            torch.testing.assert_close(training.means, stored["average"]["weights"])
            assert training.global_step == stored["average"]["steps"]
        rates.append(optimizer.param_groups[0]["lr"])
        mean, share = training.means[0].clone(), 1 / (training.settings.averaging * (done + len(rates)))
        step(training, epoch, number, optimizer, *arguments)
        torch.testing.assert_close(training.means[0], mean + share * (training.averaged[0] - mean), rtol=0, atol=1e-6)

    monkeypatch.setattr(Training, "optimizer_step", watched)
    train([*yaml.safe_load((folder.path / ".hydra/overrides.yaml").read_text()), f"hydra.run.dir=stopped{release}"])
    settings = folder.read_record()["config"]["model"]["training"]
    assert rates == pytest.approx(
        [settings["learning_rate"] * rate_share(number, 36, settings["warmup"]) for number in range(done, 36)]
    )
    assert folder.curves.read_text().startswith(first_row)
    losses, unbroken = (
        [json.loads(row)["train/loss"] for row in (released / run / "curves.jsonl").read_text().splitlines()]
        for run in (f"stopped{release}", f"finished{release}")
    )
    assert losses == pytest.approx(unbroken, rel=0.01)


@pytest.mark.parametrize("name", ["stopped-6232e5c", "finished-6232e5c"])
def test_a_run_without_a_fingerprint_ends_as_it_would_have_and_takes_no_added_setting(released, name):
    folder, unbroken = RunFolder(released / name), RunFolder(released / "finished-6232e5c").read_metrics()["dev"]
    arguments = [*yaml.safe_load((folder.path / ".hydra/overrides.yaml").read_text()), f"hydra.run.dir={name}"]
    first_row, weights = folder.curves.read_text().splitlines()[0], load_file(released / "finished-6232e5c" / WEIGHTS)
    with pytest.raises(GumunError, match=r"it has model\.training\.repeats\.conllu=null"):
        train([*arguments, "+model.training.repeats.conllu=2"])
    (mine := folder.predictions("stanza_dev")).parent.mkdir(exist_ok=True)
    shutil.copy2("trees/dev.conllu", mine)
    train(arguments)
    assert mine.exists()
    assert folder.curves.read_text().splitlines()[0] == first_row and len(folder.curves.read_text().splitlines()) == 3
    assert folder.read_metrics()["dev"]["UPOS"] == unbroken["UPOS"]
    # The trees differ, since a run that ends now decodes under constraints.
    torch.testing.assert_close(load_file(folder.path / WEIGHTS), weights, rtol=0, atol=0.01)
