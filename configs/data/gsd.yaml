_target_: gumun.corpora.ud.published
name: gsd
release: "2.2"
root: null
modernize: false
