# Kaist and GSD together in the unified scheme. Beside train, dev and test there are the splits kaist_dev, kaist_test,
# gsd_dev, gsd_test and klue_dev.
_target_: gumun.corpora.kaist_and_gsd.kaist_and_gsd
# Those that make up train, dev and test.
treebanks: [kaist, gsd]
