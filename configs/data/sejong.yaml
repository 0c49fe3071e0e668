# The Sejong treebank in today's UD. It is licensed, so root must name your copy.
_target_: gumun.corpora.sejong.sejong
root: null
head_final: false  # true makes the last conjunct the head
skip_bad: false  # true leaves out bad trees, naming each
# true converts to the unified scheme (docs/unified.md).
unify: false
