# Takes the place of xpos, with the settings of morphemes, where the morphemes behind the tags are known.
_target_: gumun.neural.heads.morphemes.SyllableXposHead
weight: 1.0
size: 192
dropout: 0.15
