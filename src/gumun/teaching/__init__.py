"""`make ready`: from treebanks and a folder of text to the ready model. docs/ready.md describes the steps."""
