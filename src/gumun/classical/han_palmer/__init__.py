"""The morphological tagger of Han and Palmer, which tags a word first and takes it apart afterwards."""
