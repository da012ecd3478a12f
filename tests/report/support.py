"""Reports of small dialogs, and what their pages say."""

from html.parser import HTMLParser

from streams.report.figures import Figures
from streams.report.page import render
from tests.lifecycle.dialog import dialog, play

MARKUP = '<img src=x onerror="document.title=1">'
SCRIPT = "</td></table><script>document.title=2</script>"

HOSTILE = f"""
flush
0    <img/src=x>BANK R 131=R1|146=1|55={SCRIPT}|54=1|38=5
0.1  BANK><img/src=x S 115={MARKUP}|131=R1|117=Q1|133=10|423=<b>
0.11 BANK><img/src=x S 115=A\u202e\x1b[2J&lt;|131=R1|117=Q2|133=11|423=<b>
0.12 BANK><img/src=x S 115={"W" * 300}|131=R1|117=Q3|133=12|423=<b>
0.2  <img/src=x>BANK D 11=C1|117=Q1|54=1|58=\x1b]0;title\x07
0.3  BANK><img/src=x 8 11=C1|150=F|32=5|31=10|423=<b>
"""

# FUND buys from ALDER, and then sells to BIRCH, which rejects. CEDAR declines, then is silent.
ACROSS_A_HUB = """
toml hubs = ["FUND"]
flush
0     FUND>ALDER R  131=R1|146=1|55=ACME|54=1|38=100
0     FUND>BIRCH R  131=R1|146=1|55=ACME|54=1|38=100
0     FUND>CEDAR R  131=R1|146=1|55=ACME|54=1|38=100
0.01  ALDER>FUND S  131=R1|117=A1|132=99|133=99.98
0.05  BIRCH>FUND S  131=R1|117=B1|132=99|133=100|390=BID7|1867=OFFER7
0.06  CEDAR>FUND AG 131=R1|658=3
1     FUND>ALDER AJ 693=P1|117=A1|694=1|11=C1|54=1|38=100|44=99.98
1.02  ALDER>FUND 8  11=C1|37=O1|17=E1|150=F|32=60|31=99.98|151=40
1.5   ALDER>FUND 8  11=C1|37=O1|17=E2|150=F|32=40|31=99.98|151=0
1.6   FUND>BIRCH AJ 693=P2|117=B1|694=4
10    FUND>ALDER R  131=R2|146=1|55=ACME|54=2|38=100
10    FUND>BIRCH R  131=R2|146=1|55=ACME|54=2|38=100
10    FUND>CEDAR R  131=R2|146=1|55=ACME|54=2|38=100
10.03 ALDER>FUND S  131=R2|117=A2|132=99|133=101
10.15 BIRCH>FUND S  131=R2|117=B2|132=99.5|133=101
11    FUND>BIRCH D  11=C2|117=B2|54=2|38=100|44=99.5
11.2  BIRCH>FUND 8  11=C2|17=E3|150=8
"""


def write_log(path, script):
    """Writes the messages, one a line. Gives the arguments for a command to read them."""
    parsed = dialog(script)
    path.write_bytes(b"".join(message + b"\n" for message in parsed.messages))
    settings = path.with_suffix(".toml")
    settings.write_text(parsed.toml)
    return [path, "--config", settings, *["--flush"] * parsed.flush]


def figures_of(script):
    run, figures = play(script, final_outcomes=True), Figures()
    for output in run.outputs:
        figures.add(output)
    figures.open_requests = run.pipeline.sizes().open_requests
    return figures


def page_of(script):
    return Page(render(figures_of(script), source="dialog.fix"))


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.html = html
        self.tags = set()
        self.attributes = set()
        self.tables = {}  # by id: the text of each cell of each row
        self._text = []
        self._rows = self._cell = None
        self.feed(html)

    @property
    def text(self):
        return " ".join("".join(self._text).split())

    def rows(self, table):
        """By first cell."""
        return {first: rest for first, *rest in self.tables[table]}

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= dict(attributes).keys()
        if tag == "table":
            self._rows = self.tables[dict(attributes)["id"]] = []
        elif tag == "tr":
            self._rows.append([])
        elif tag in ("td", "th"):
            self._cell = len(self._text)

    def handle_endtag(self, tag):
        if tag in ("td", "th"):
            self._rows[-1].append(" ".join("".join(self._text[self._cell :]).split()))

    def handle_data(self, data):
        self._text.append(data)
