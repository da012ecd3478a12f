"""Nothing vanishes: what joins nothing is counted, and what is skipped is named."""

from streams.metrics.declarations import Metric
from streams.metrics.labels import LabelValues
from streams.metrics.series import Series
from streams.metrics.tally import TransactionTally
from tests.cli.command import run
from tests.lifecycle.dialog import CASES, dialog, play

STRAYS = """
    0  BANK>FUND S 131=GONE|117=Q1|55=IBM|133=10
    1  FUND>BANK D 11=C1|117=NEVER|55=IBM
    2  BANK>FUND 8 11=OWN|526=LOST|17=E1|150=F|32=1|31=10
    3  BANK>FUND W 55=IBM|268=1|269=1|278=A|270=10
    4  FUND>BANK D 11=C2|278=A|55=IBM
    5  BANK>FUND 8 11=C2|17=E2|150=F|32=1|31=10
    6  FUND>BANK j 372=S|379=Q9|380=0
"""
COUNTED = [("S", "131"), ("D", "117"), ("8", "526"), ("D", "278"), ("j", "379")]


def test_the_summary_names_each_type_and_tag(tmp_path):
    log = tmp_path / "fix.log"
    log.write_bytes(b"\n".join(dialog(STRAYS).messages))
    said = run("replay", log)[1]
    assert "1 of 35=W" in said
    assert [one for one in COUNTED if f"1 of 35={one[0]} by tag {one[1]}" not in said] == []


def test_so_does_a_metric():
    tally, series = TransactionTally(LabelValues(9), LabelValues(9)), Series()
    for output in play(STRAYS).outputs:
        tally.count(output)
    tally.publish(series)
    assert series.numbers[Metric.UNJOINED] == dict.fromkeys(COUNTED, 1)


def test_a_fill_in_xml_data_joins_the_quote_of_another_session():
    printed, _ = run("replay", "--flush", CASES / "fill-in-xml-data.log")
    assert "TRADED" in printed
    assert "EXPIRED" not in printed
