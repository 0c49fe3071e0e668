"""Tree substitution grammars (Chung et al. §6), of which the treebank PCFG is the one with subtrees of height one."""
