_target_: gumun.corpora.ready.ready
root: null
