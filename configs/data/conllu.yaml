# Your own CoNLL-U files, with train, dev or test in each name.
_target_: gumun.corpora.ud.own_files
root: null
modernize: false
