"""Small closed classes of words and endings, which no tag set tells apart from their neighbours."""

# The shapes of numerals before a counter: 두 개, but 둘.
NUMERAL_DETERMINERS = ("한", "두", "세", "네", "석", "넉", "닷", "엿", "스무", "한두", "두세", "두어", "서너", "너댓")

NOUN_COORDINATORS = ("및", "또는", "혹은", "내지", "겸")  # 원유 및 곡물
COORDINATORS = (*NOUN_COORDINATORS, "그리고")  # which also opens a sentence
CONTRASTIVE_COORDINATORS = ("그러나", "하지만", "그렇지만")
ADDITIVE_ENDINGS = ("고", "며", "으며", "요")  # 싸고 맛있다
ALTERNATIVE_ENDINGS = ("거나", "든지", "든가")  # 먹거나 마신다
CONTRASTIVE_ENDINGS = ("지만", "나", "으나")  # 싸지만 맛없다
ET_CETERA = ("등", "등등", "등지", "따위")  # 사과, 배 등

# All the auxiliaries that UD accepts: 먹고 있다, 먹지 않다, 먹고 싶다, 먹어야 하다, and the copula.
UD_AUXILIARIES = ("있", "않", "싶", "하", "이")
FUTURE_NOUNS = ("것", "거", "터")  # 갈 것이다
EXISTENTIALS = ("있", "없")  # 갈 수 있다
COMPLEMENT_TAKERS = ("되", "아니")  # 의사가 되다, 의사가 아니다
CAUSATIVE_ENDINGS, CAUSATIVE_VERBS = ("게", "게끔", "도록"), ("하", "만들")  # 자게 하다
PRO_ADJECTIVES = ("이렇", "그렇", "저렇", "어떻")

# The first syllable of each form of the light verbs: 공부했다, 사용된다.
FORMS_OF_HA, FORMS_OF_DOE = "하한할함합해했", "되된될됨됩돼됐"
