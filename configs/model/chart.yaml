# The unification-based chart parser, on gold morphemes. It learns nothing.
_target_: gumun.classical.chart.system.ChartSystem
# Your own files, in place of the installed ones.
grammar: null
lexicon: null
# A ready model or a neural parser's folder, whose arc scores rank the readings; null prefers short arcs.
ranker: kaist
unification: true
packing: true
