# A phrase treebank as Chung, Post and Gildea (2010) use it.
_target_: gumun.corpora.phrase_study.phrase_study
treebank: pkt  # pkt, sejong, kaist_derived or brackets
root: null
fold: null  # 1 to 10 for cross-validation; null keeps the treebank's own splits
mark_empty_elements: false  # true tells the parser where the empty elements are
