# KLUE-DP in today's UD. Only dev is downloaded; to train, set root to your copy of the klue-dp-v1.1 folder.
_target_: gumun.corpora.klue.klue
root: null
# true keeps KLUE's own units, heads and labels.
eojeols: false
# true converts to the unified scheme (docs/unified.md).
unify: false
