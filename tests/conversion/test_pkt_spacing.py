import pytest

from gumun.conversion.pkt.converter import PKT

CASES = [
    ("6/NNU 일/NNX", "6 일", "6일"),
    ("3/NNU 천/NNU 200/NNU 개/NNX 가게/NNC", "3 천 200 개 가게", "3천200개 가게"),
    ("제/XPF 2/NNU 차/NNX 회의/NNC", "제 2 차 회의", "제2차 회의"),
    ("20/NNU+여/XSF 만/NNU 명/NNX", "20여 만 명", "20여만명"),
    ("0.5/NNU %/SSY 포인트/NNC", "0.5 % 포인트", "0.5%포인트"),
    ("35/NNU km/NFW 2/NNU 위/NNC", "35 km 2 위", "35km 2위"),
    ("3/NNU ∼/SSY 4/NNU 시간/NNC", "3 ~∼ 4 시간", "3∼4시간"),
    ("3/NNU ~/SSY 4/NNU 개/NNX", "3 ~~ 4 개", "3~4개"),
    ("균형/NNC+있/VJ+는/EAN 발전/NNC", "균형 있는 발전", "균형있는 발전"),
    ("두/NNU 명/NNX", "두 명", "두 명"),
    ("수십/NNU 만/NNU 명/NNX", "수십 만 명", "수십 만 명"),
    ("2002/NNU 월드컵/NPR", "2002 월드컵", "2002 월드컵"),
    ("747/NNU 여객기/NNC 2/NNU 대/NNX", "747 여객기 2 대", "747 여객기 2대"),
    ("한/NPR ·/SCM 미/NPR 관계/NNC", "한 ~· 미 관계", "한·미 관계"),
    ("협회/NNC -LRB-/SLQ 회장/NNC 김솔/NPR -RRB-/SRQ 은/PAU", "협회 ~( 회장 김솔 ~) ~는", "협회(회장 김솔)는"),
]


@pytest.mark.parametrize(("leaves", "header", "printed"), CASES)
def test_the_text_is_spaced_as_in_print_with_or_without_a_header(leaves, header, printed, caplog):
    tree = (3, f"(NP {leaves})")
    assert PKT.convert([(1, f";;3020001:1: {header}"), tree], "f").text == printed
    assert PKT.convert([tree], "f").text == printed
    assert not caplog.records
