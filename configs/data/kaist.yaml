_target_: gumun.corpora.ud.published
name: kaist
release: "2.2"
root: null
modernize: false
# true converts to the unified scheme (docs/unified.md).
unify: false
