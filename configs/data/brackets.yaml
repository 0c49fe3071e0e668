# Your own phrase trees, in any language: a folder of .mrg, .psd, .parse, .ptb or .txt files, or one file.
_target_: gumun.corpora.brackets.brackets
root: null
skip_bad: false  # true leaves out bad trees, naming each
