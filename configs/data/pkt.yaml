# The Penn Korean Treebank 2.0 (LDC2006T09). Without a root, the embedded model-labelled sample.
_target_: gumun.corpora.pkt.pkt
root: null
head_final: false  # true keeps the last conjunct the head, as in Chun et al. (2018)
skip_bad: false  # true leaves out bad trees, naming each
published: null  # a folder of the published PKT-UD trees, to use in place of gumun's conversion
modernize: false  # true follows today's UD guidelines
# true converts to the unified scheme (docs/unified.md).
unify: false
