PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
PEERS := .venv-peers
READY_WORK ?= runs/ready
BENCH_WORK ?= benchmarks/peers/work

.PHONY: install train test test-slow test-gpu lint notebooks bench ready

install: $(INSTALLED)

$(INSTALLED): pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --constraint constraints.txt --editable '.[dev,cluster,files,notebooks]'
	touch $@

train: $(INSTALLED)
	$(BIN)/python train.py experiment=pkt_biaffine

test: $(INSTALLED)
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

test-slow: $(INSTALLED)
	$(BIN)/python -m pytest -m slow --numprocesses auto --maxprocesses 4 --dist loadfile

# Training, mixed precision, DDP and resuming on this machine's GPUs.
test-gpu: $(INSTALLED)
	@$(BIN)/python -c 'import sys, torch; sys.exit(None if torch.cuda.is_available() else f"torch {torch.__version__} finds no GPU here.")'
	$(BIN)/python -m pytest -m slow --verbose tests/cluster/test_gpu.py

# mypy and import-linter do not follow the package mapping of a checkout, so they read the wheel.
lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build
	$(BIN)/python -m pip install --quiet --no-deps --target build/wheel .
	cd build/wheel && ../../$(BIN)/mypy --config-file ../../pyproject.toml --cache-dir ../../.mypy_cache -p gumun
	cd build/wheel && ../../$(BIN)/lint-imports --config ../../pyproject.toml --no-cache

notebooks: $(INSTALLED)
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/python -m pytest --nbmake notebooks

# The model in the package, taught on the text in a folder: make ready TEXT=DIR LEXICON=DIR ENTITIES=DIR.
# docs/ready.md has the flags.
ready: $(INSTALLED)
	$(BIN)/python -m pip install --quiet --constraint constraints.txt kiwipiepy
	$(BIN)/python -m gumun.teaching $(if $(TEXT),"$(TEXT)") $(if $(LEXICON),--lexicon "$(LEXICON)") \
		$(if $(ENTITIES),--entities "$(ENTITIES)") --work "$(READY_WORK)" $(READY_FLAGS)

$(PEERS)/.installed: benchmarks/peers/requirements.txt constraints.txt
	test -x $(PEERS)/bin/python || $(PYTHON) -m venv $(PEERS)
	$(PEERS)/bin/python -m pip install --constraint constraints.txt --requirement $<
	touch $@

# docs/benchmarks.md has the flags: make bench BENCH_FLAGS='--stages speed'
bench: $(INSTALLED) $(PEERS)/.installed
	$(BIN)/python -m benchmarks.peers --environment $(PEERS) --work $(BENCH_WORK) \
		$(if $(TEXT),--text $(TEXT)) $(if $(HOMOGRAPHS),--homographs $(HOMOGRAPHS)) \
		$(if $(LEXICON),--lexicon $(LEXICON)) $(BENCH_FLAGS)
