_target_: gumun.corpora.ud.published
name: gsd
release: "2.2"
# Train on another release than the one that scores. 2.10 differs from 2.2 in one word, and allows commercial use.
train_release: null
root: null
modernize: false
# true converts to the unified scheme (docs/unified.md).
unify: false
