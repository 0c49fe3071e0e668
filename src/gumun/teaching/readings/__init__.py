"""Which reading of a word to teach, where the lexicon and people's labels know better than Kiwi."""
