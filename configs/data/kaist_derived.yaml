# Head-final Kaist with phrase trees derived from its dependencies.
_target_: gumun.corpora.derived.kaist_derived
root: null
function_tags: true  # NP-SBJ, NP-OBJ and so on, from the deprels
