"""What PKT's tags do not tell about a word: that it is a determiner, a title, a place, a word of time."""

import re

from gumun.korean.marks import MIDDLE_DOTS, SWUNG_DASHES
from gumun.korean.word_classes import ET_CETERA


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# DAN holds determiners and adjectives that have no predicative form (Chun et al. 2018, section 4.3). The determiners
# are a closed class, so any other DAN is an adjective: 새, 헌, 지난, 오는, 약.
DETERMINERS = _words(
    "이 그 저 요 이런 그런 저런 이러한 그러한 이같은 그같은 이번 동 본 당 해당 어느 어떤 어떠한 무슨 웬 아무 "
    "아무런 모든 온 각 매 양 여러 몇 몇몇 타 여타 한"
)

# Marks that join their two neighbours, however long the phrase: 시·도 교육청, 3∼4개, 2-1.
LINKS = frozenset(f"{MIDDLE_DOTS}{SWUNG_DASHES}-–/:")
# These go with the quantity that follows, not with the noun after it: 약 200개 가게, 지난 3일 회의.
QUANTIFIERS = _words("약 총 근 만 단 무려 불과 겨우 대략 거의 지난 오는 올 매")
# These finish the quantity before them: 30% 이상 증가, 6개월 동안, 0.5%포인트.
QUANTITY_LIMITS = _words("이상 이하 미만 초과 안팎 내외 가량 정도 남짓 이내 동안 이전 이후 전 후 뒤 현재 포인트 p")
TIME_NOUNS = _words(
    "해 달 주 날 주말 봄 여름 가을 겨울 초 초순 중순 하순 상반기 하반기 오전 오후 새벽 아침 낮 저녁 밤 자정 정오 "
    "올해 작년 지난해 내년 이달 지난달 내달 이날 오늘 어제 내일 기간"
)
CALENDAR_UNITS = _words("년 월 일 시 분기")
# These take a whole list, not its last item: 사과, 배 등; 한국과 일본 사이.
LIST_CLOSERS = frozenset([*ET_CETERA, "간", "사이", "중", "가운데"])

# A title ends in one of these: 부총리, 산림청장.
TITLES = tuple(
    _words(
        "대통령 총리 수상 주석 국왕 장관 차관 의원 총재 대표 대변인 대사 지사 총무 총장 의장 회장 사장 원장 청장 "
        "부장 국장 과장 실장 소장 단장 관장 팀장 은행장 교장 군수 교수 박사 판사 검사 변호사 대법관 사령관 비서관 "
        "보좌관 위원 후보 감독 선수 기자"
    )
)
_SURNAMES = "김이박최정강조윤장임한오서신권황안송전홍유류고문양손배백허남노심"
_PLACES = _words(
    "한국 북한 남한 미국 일본 중국 러시아 영국 프랑스 독일 이탈리아 스페인 포르투갈 네덜란드 벨기에 스위스 "
    "오스트리아 스웨덴 노르웨이 덴마크 핀란드 폴란드 체코 헝가리 그리스 터키 유고 우크라이나 캐나다 멕시코 쿠바 "
    "브라질 아르헨티나 칠레 페루 호주 뉴질랜드 대만 홍콩 몽골 베트남 태국 미얀마 필리핀 말레이시아 싱가포르 "
    "인도네시아 인도 파키스탄 이란 이라크 이스라엘 팔레스타인 시리아 요르단 사우디 이집트 남아공 케냐 유엔 유럽 "
    "아시아 미 일 중 러 영 불 독 서울 부산 대구 인천 광주 대전 울산 경기 강원 충북 충남 전북 전남 경북 경남 제주"
)
_BODY = re.compile("..+[시군구도읍면동당부청대원소관국]")


def is_personal_name(word: str) -> bool:
    """Whether a proper noun has the shape of a Korean full name."""
    return len(word) == 3 and word[0] in _SURNAMES and word not in _PLACES


def is_whole_name(word: str) -> bool:
    """Whether a proper noun is a name by itself, unlike 존 or 스미스: a Korean full name, a place or a body."""
    return word in _PLACES or is_personal_name(word) or bool(_BODY.fullmatch(word))
