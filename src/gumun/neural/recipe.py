"""The settings by which a neural model is trained, and the files that they name."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from gumun.errors import GumunError
from gumun.files.paths import user_path
from gumun.neural.network import part_of
from gumun.system.names import find_model


class Recipe:
    """configs/model/neural.yaml explains the settings."""

    def __init__(
        self,
        encoder: Mapping[str, Any],
        heads: Mapping[str, Mapping[str, Any] | None],
        training: Mapping[str, Any],
        init_from: str | None = None,
        head_final: bool | str = "auto",
        half_weights: bool = False,
        taught: Mapping[str, str] | None = None,
        init_blends: Sequence[float] = (),
        lessons: str | None = None,
        ud_order: Sequence[str] = (),
        only_for: Mapping[str, Sequence[str]] | None = None,
        init_shrink: bool = False,
        init_trains: Sequence[str] = (),
        lexicon: str | None = None,
    ) -> None:
        if init_shrink and init_from is None:
            raise GumunError("model.init_shrink needs model.init_from, the model to shrink")
        if init_trains and (init_from is None or init_shrink):
            raise GumunError("model.init_trains needs model.init_from, whose other parts stay unshrunk and untrained")
        self.init_trains = [init_trains] if isinstance(init_trains, str) else init_trains or ()
        if head_final not in (True, False, "auto"):
            raise GumunError(f"model.head_final is true, false or auto, not {head_final!r}")
        if not isinstance(init_blends, list | tuple) or not all(
            type(s) in (int, float) and 0 <= s <= 1 for s in init_blends
        ):
            raise GumunError(f"model.init_blends is a list of shares from 0 to 1, not {init_blends!r}")
        self.init_blends, self.ud_order = init_blends, [ud_order] if isinstance(ud_order, str) else ud_order or ()
        self.encoder_config, self.training_config = encoder, training
        self.head_configs = {name: head for name, head in heads.items() if head is not None}
        self.only_for = {name: [of] if isinstance(of, str) else of for name, of in (only_for or {}).items() if of}
        self.taught, self.lessons, self.init_shrink = taught or {}, lessons, init_shrink
        self.lexicon = lexicon
        self.init_from, self.head_final, self.half_weights = init_from, head_final, half_weights

    @property
    def sources(self) -> Mapping[str, Path]:
        texts = {f"model.taught.{scheme}": path for scheme, path in self.taught.items()}
        texts |= {} if self.lessons is None else {"model.lessons": self.lessons}
        texts |= {} if self.lexicon is None else {"model.lexicon": self.lexicon}
        found = {name: user_path(str(path)) for name, path in texts.items()}
        inherited: Collection[str] = ()
        if self.init_from is not None:
            found["model.init_from"] = find_model(self.init_from)[0]
            inherited = [f"encoder.{key}" for key in part_of(self.encoder_config).fixed_by_weights(self.encoder_config)]
        parts = {"encoder": self.encoder_config} | {f"model.heads.{name}": h for name, h in self.head_configs.items()}
        for prefix, config in parts.items():
            if config:  # a loaded model has none
                found |= {f"{prefix}.{key}": path for key, path in part_of(config).sources(config).items()}
        return {name: path for name, path in found.items() if name not in inherited and path.exists()}
