#!/usr/bin/env bash
# Installs the parser alone into a new environment in the given folder, and uses it as the docs say.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
mkdir -p "$1"
cd "$1"

megabytes() { du -s --block-size=1MB venv | cut -f1; }
python3 -m venv venv
empty=$(megabytes)
rm -rf "$root/src/parser/build" # setuptools would pack what an earlier build left there
venv/bin/pip install --quiet --constraint "$root/constraints.txt" "$root/src/parser"
rm -rf "$root/src/parser/build" "$root/src/parser/gumun.egg-info"

added=$(($(megabytes) - empty))
echo "The parser alone adds $added MB to an environment of $empty MB."
test "$added" -lt 275
venv/bin/pip check
venv/bin/python -c 'import importlib.util, sys; sys.exit(importlib.util.find_spec("torch") is not None)'

venv/bin/gumun --version | grep -x "gumun [0-9.]*"
venv/bin/gumun --help | grep train
printf 'id,text\n1,아보카도 산 친구를 보았다.\n' | gzip >reviews.csv.gz
printf '아보카도,NNG\n' >terms.csv
venv/bin/gumun parse reviews.csv.gz --dictionary terms.csv --jobs 2 | grep -P "^1\t아보카도\t아보카도\t"
venv/bin/gumun parse reviews.csv.gz --model gsd --format jsonl | grep -c '"row": 1'
venv/bin/gumun parse reviews.csv.gz --format html | grep -c "<svg"
venv/bin/gumun parse reviews.csv.gz --rows sentence -o sentences.xlsx
venv/bin/gumun parse sentences.xlsx --column text | grep -P "^1\t아보카도\t"
for kind in markdown html; do
  echo "<b>비가</b> 온다." | venv/bin/gumun parse --input "$kind" | grep -P "^1\t비가\t"
done
echo "%PDF-1.7" >a.pdf

refused() {
  if venv/bin/gumun "${@:2}" 2>said; then return 1; fi
  grep -F "$1" said
}
refused "For all of gumun: pip install file://" train experiment=pkt_biaffine
refused "a.pdf: this needs pypdfium2, which comes with the extra 'files'" parse a.pdf
refused "needs more than the parser alone" parse reviews.csv.gz --engine torch
refused "pip install 'gumun[dask] @ file://" parse reviews.csv.gz --scheduler tcp://127.0.0.1:0

# spaCy finds the component with no import of gumun.
venv/bin/pip install --quiet --constraint "$root/constraints.txt" spacy
venv/bin/python -c '
import spacy
nlp = spacy.blank("xx")
nlp.add_pipe("gumun")
assert [token.dep_ for token in nlp("비가 온다.")] == ["nsubj", "ROOT", "punct"]'
