# Han and Palmer's morphological tagger. Their section 2 to the letter is affixes=false match=longest split=longest.
_target_: gumun.classical.han_palmer.system.HanPalmerTagger
# The trigram taggers guess an unknown word's tag from its suffix and prefix; false takes it for a common noun.
affixes: true
# Which inflectional template retags an unknown word: longest, shortest, or stems (weighed by the stem dictionary).
match: stems
# How a tagged word is cut into morphemes: longest (match from the right), special_cases (the same, with the
# exceptions of the paper's Treebank-trained+ tagger) or likeliest (by dictionary frequency).
split: likeliest
