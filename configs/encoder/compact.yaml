_target_: gumun.neural.encoders.compact.CompactEncoder
spelling_size: 96
character_size: 192
convolutions: 3
lexical_size: 64
# Syllable pairs, words and affixes that are rarer than this in train get no embedding.
min_count: 4
word_size: 384
layers: 3
dropout: 0.33
# The share of lexical features that training hides, so that unseen words parse too.
lexical_dropout: 0.25
# Read gold UPOS and morpheme tags beside the word forms.
gold_tags: false
# In a model of several schemes, tell the encoder which one is wanted. Without that, one pass serves them all.
reads_scheme: true
