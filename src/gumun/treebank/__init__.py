"""Sentences, words, morphemes and phrase trees, with their readers and writers."""
