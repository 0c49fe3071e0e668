# Your own CoNLL-U files, with train, dev or test in each name.
_target_: gumun.corpora.ud.own_files
# A folder, or a list of folders.
root: null
# one: all files follow the same conventions. each: a set of heads for each folder of the list, or in the only root.
schemes: one
modernize: false
# true converts to the unified scheme (docs/unified.md).
unify: false
