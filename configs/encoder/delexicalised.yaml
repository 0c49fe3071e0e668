# For phrasal units (data=ja_ko): common tags and Korean function words.
_target_: gumun.neural.encoders.delexicalised.DelexicalisedEncoder
word_size: 128
layers: 2
dropout: 0.15
# The share of words that training hides, so that the tags stand in for a word that Japanese lacks.
lexical_dropout: 0.15
# Also read the content words of Korean sentences, as the Triplet/Quadruplet Model does.
content_words: false
# Also read the grammar: auxiliaries joined to their verb, and a learned score for an arc's place among the candidates.
grammar: false
