# The treebank PCFG of Chung, Post and Gildea (2010). The other phrase grammars share these settings.
_target_: gumun.classical.constituency.subtrees.systems.TreebankParser
# Keep function tags (NP-SBJ) in the grammar. Scoring ignores them.
function_tags: false
# Mark each phrase with its parent's label.
parent_annotation: false
# The empty elements that the grammar keeps. With verb_ellipsis, traces, relative_clause_markers, zero_pronouns or all,
# the data must mark their places (data=phrase_study). With recovered, a tagger predicts all but verb ellipsis.
empty_elements: none
# A higher one recovers more elements, less precisely.
recovery_bias: 1.5
# Take the morphemes' tags as given; otherwise the grammar chooses them, and the recovery of empty elements its own.
gold_tags: false
# Put no bracket inside a token. The paper's parsers see morphemes only, which is false.
whole_tokens: true
# A rarer morpheme is unknown.
min_count: 2
# A sentence of more morphemes gets a flat tree.
max_length: 300
# While it trains, a grammar is judged on at most this many dev sentences, evenly spaced.
dev_sentences: 700
# Add rule counts, flat rules and word order, over all splits, to metrics.json.
corpus_figures: false
