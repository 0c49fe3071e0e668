"""Named corpora: download, verify, convert, split and cache."""
