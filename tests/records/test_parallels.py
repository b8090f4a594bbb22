"""Which fields $6 pairs."""

import pytest

from publisher.records.parallels import pair
from tests.records.describing import parse


@pytest.mark.parametrize(
    ("one", "other", "tags"),
    [
        ("700 #1 $6a03$aОрлов", "701 #1 $6a03700$aOrlov", ["700"]),
        ("700 #1 $6a03701$aОрлов", "701 #1 $6a03$aOrlov", ["700"]),
        ("700 #1 $6a03$aОрлов", "701 #1 $6a03$aPetrov", ["700", "701"]),
        ("700 #1 $6a03$aОрлов", "710 02 $6a03700$aNauka", ["700", "710"]),
        ("701 #1 $6a03$7ba0yba0a$aČehov", "701 #1 $6a03$7ba0yba0y$aTchekhov", ["701"]),
        ("701 #1 $6a03$7ba$aOrlov", "701 #1 $6a03$7ba0yba0y$aPetrov", ["701", "701"]),
        ("701 #1 $6a03$7ba$31$aOrlov", "701 #1 $6a03$7ca$32$aPetrov", ["701", "701"]),
    ],
)
def test_two_forms_of_a_name_are_one_agent(one, other, tags):
    (parsed,) = parse(f"001 X\n200 1# $aT\n{one}\n{other}")
    agents = [field for field in parsed.record.fields if field.tag.startswith("7")]
    assert [paired.main.tag for paired in pair(agents)] == tags
