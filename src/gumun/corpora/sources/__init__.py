"""Where a corpus's trees come from: downloads, licensed copies and the Japanese treebanks."""
