"""What the notations of sentences and trees need beyond `conllu` and `brackets`."""
