"""The attributes of phrasal units, and the rules for which may modify which. Transfer systems share them."""
