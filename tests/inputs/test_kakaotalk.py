from unicodedata import normalize

import pytest
from hypothesis import given
from hypothesis import strategies as st

# The top of the file, and how a new day and a message start.
EXPORTS = {
    "pc": (
        "동아리 님과 카카오톡 대화\n저장한 날짜 : 2023-12-09 10:00:00\n\n",
        "--------------- 2023년 12월 {day}일 금요일 ---------------\n",
        "[{name}] [{half} {hour}:05] ",
    ),
    "android": (
        "동아리 3 님과 카카오톡 대화\n저장한 날짜 : 2023년 12월 9일 오전 10:00\n\n",
        "\n2023년 12월 {day}일 {half} {hour}:05\n",
        "2023년 12월 {day}일 {half} {hour}:05, {name} : ",
    ),
    "ios": (
        "Talk_2023.12.9 10:00-1.txt\n저장한 날짜 : 2023. 12. 9. 오전 10:00\n\n",
        "\n2023년 12월 {day}일 금요일\n",
        "2023. 12. {day}. {half} {hour}:05, {name} : ",
    ),
    "24 hours": ("Talk.txt\n저장한 날짜 : 2023. 12. 9. 10:00\n", "", "2023. 12. {day}. {hour24}:05, {name} : "),
    "english": (
        "KakaoTalk Chats with 동아리\nDate Saved : 2023-12-09 10:00:00\n\n",
        "--------------- Friday, December {day}, 2023 ---------------\n",
        "[{name}] [{hour}:05 {english}] ",
    ),
}
MESSAGES = st.tuples(
    st.sampled_from(["박서준", "[총무] 윤 지", "Kim, J"]),
    st.integers(0, 23),
    st.sampled_from(
        ["어디야?", "장소 : 학교, 3:30", "<b>굵게</b> **별**", "첫 줄\n\n셋째 줄", "날짜는\n2023년 12월 25일\n이야"]
    ),
)


@pytest.mark.parametrize("export", EXPORTS)
@given(messages=st.lists(MESSAGES, min_size=1, max_size=5), form=st.sampled_from(["NFC", "NFD"]))
def test_each_message_comes_back_with_its_speaker_time_and_place(contents, export, messages, form):
    text, new_day, start = EXPORTS[export]
    expected = []
    for day, (name, hour, said) in enumerate(messages, 1):
        halves = {"half": ["오전", "오후"][hour // 12], "english": ["AM", "PM"][hour // 12]}
        text += (new_day + start).format(day=day, name=name, hour=hour % 12 or 12, hour24=hour, **halves)
        text, said = normalize(form, text), normalize(form, said)
        expected.append((said, len(text), ({"row": day}, {"speaker": name, "time": f"2023-12-0{day} {hour:02}:05"})))
        text += f"{said}\n"
    assert [(found.text, found.origin, found.record) for (found,) in contents(text, "a.txt").texts] == expected


@pytest.mark.parametrize(
    "content",
    [
        "[가] [오후 1:00] 안녕\n나님이 들어왔습니다.\n[나] [오후 1:01] 응\n",
        "2023. 1. 2. 13:00, 가 : 안녕\n2023. 1. 2. 13:00: 나님이 들어왔습니다.\n2023. 1. 2. 13:01, 나 : 응\n",
    ],
)
def test_a_notice_of_the_room_has_no_speaker(rows, content):
    found = [(text, fields["speaker"]) for _, text, fields in rows(content, "<stdin>")]
    assert found == [("안녕", "가"), ("나님이 들어왔습니다.", None), ("응", "나")]
