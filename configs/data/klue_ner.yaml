# KLUE-NER. Its test set is hidden, so dev is a twentieth of its train, and test is its published dev.
_target_: gumun.corpora.klue.klue_ner
# A folder with your copies, as .tsv or .tsv.gz with train or dev in their names. Without it, they are downloaded.
root: null
