"""The traffic of the upgrade: simulated, and among it one dialog for each kind of stored state."""

import re
from collections import Counter
from datetime import datetime, timedelta

import simplefix

_START = datetime(2025, 3, 3, 8)
_WORKED, _QUEUED = 8.0, 8.4  # the release worked the log up to the first, and queued to the second

_TERMS = "55=EUR/USD|54=1|38=1000000"
_PRICES = "537=1|55=EUR/USD|132=1.0845|134=1000000|135=1000000"
_FILL = f"150=F|{_TERMS}|31=1.0846"

# Seconds, sender, target, MsgType and body. `@20` is the time 20 seconds after the start.
_SCRIPT = f"""
5.0 DESK BANK R 131=LIVE|146=1|{_TERMS}
5.1 BANK DESK S 131=LIVE|117=Q-LIVE|{_PRICES}|133=1.0846|62=@20
9.0 DESK BANK AJ 693=H-LIVE|117=Q-LIVE|694=1|11=O-LIVE|{_TERMS}|44=1.0846
9.1 BANK DESK 8 37=X1|11=O-LIVE|17=E1|39=2|{_FILL}|32=1000000|151=0|14=1000000

5.2 DESK BANK R 131=LAPSING|146=1|{_TERMS}|126=@15
5.3 BANK DESK S 131=LAPSING|117=Q-LAPSING|{_PRICES}|133=1.0846|62=@10

5.4 DESK BANK R 131=OPEN|146=1|{_TERMS}|126=@15
8.2 BANK DESK S 131=OPEN|117=Q-OPEN|{_PRICES}|133=1.0846|62=@14
9.2 DESK BANK AJ 693=P-OPEN|117=Q-OPEN|694=6|55=EUR/USD

5.5 DESK BANK R 131=HIT|146=1|{_TERMS}
5.6 BANK DESK S 131=HIT|117=Q-HIT|{_PRICES}|133=1.0846|62=@20
7.0 DESK BANK AJ 693=H-HIT|117=Q-HIT|694=1|11=O-HIT|{_TERMS}|44=1.0846
9.3 BANK DESK 8 37=X2|11=O-HIT|17=E2|39=2|{_FILL}|32=1000000|151=0|14=1000000

5.7 DESK BANK R 131=PART|146=1|{_TERMS}
5.8 BANK DESK S 131=PART|117=Q-PART|{_PRICES}|133=1.0846|62=@20
7.1 DESK BANK AJ 693=H-PART|117=Q-PART|694=1|11=O-PART|{_TERMS}|44=1.0846
7.2 BANK DESK 8 37=X3|11=O-PART|17=E3|39=1|{_FILL}|32=400000|151=600000|14=400000
9.4 BANK DESK 8 37=X3|11=O-PART|17=E3|39=1|{_FILL}|32=400000|151=600000|14=400000
9.5 BANK DESK 8 37=X3|11=O-PART|17=E4|39=2|{_FILL}|32=600000|151=0|14=1000000

7.9 BROKER DESK S 131=EARLY|117=Q-EARLY|{_PRICES}|133=1.0846|62=@12
8.5 DESK BROKER R 131=EARLY|146=1|{_TERMS}|126=@15

6.0 FUND BANK R 131=HUB|146=1|{_TERMS}|126=@15
6.0 FUND BROKER R 131=HUB|146=1|{_TERMS}|126=@15
6.1 BANK FUND S 131=HUB|117=Q-BANK|{_PRICES}|133=1.0848|62=@14
8.3 BROKER FUND S 131=HUB|117=Q-BROKER|{_PRICES}|133=1.0846|62=@14
9.6 FUND BROKER AJ 693=H-HUB|117=Q-BROKER|694=1|11=O-HUB|{_TERMS}|44=1.0846
9.7 BROKER FUND 8 37=X5|11=O-HUB|17=E5|39=2|{_FILL}|32=1000000|151=0|14=1000000

200000 DESK BANK 0 112=EVERY-DEADLINE-HAS-PASSED
"""


def logs(product) -> tuple[bytes, bytes, bytes]:
    """What the release works, what it has only queued when it stops, and what comes after."""
    messages = [*product.run("simulate", "--count", "700").splitlines(), *_scripted()]
    parts = [b"", b"", b""]
    for message in sorted(messages, key=_sent):
        part = sum(_sent(message) >= _stamp(cut) for cut in (_WORKED, _QUEUED))
        parts[part] += message + b"\n"
    return tuple(parts)


def _scripted():
    lines = [line.split() for line in _SCRIPT.splitlines() if line]
    numbers = Counter()
    for seconds, sender, target, msg_type, body in sorted(lines, key=lambda line: float(line[0])):
        numbers[sender, target] += 1
        header = f"8=FIX.4.4|35={msg_type}|49={sender}|56={target}|34={numbers[sender, target]}"
        text = re.sub(r"@([\d.]+)", lambda at: _stamp(at[1]), f"{header}|52=@{seconds}|{body}")
        message = simplefix.FixMessage()
        message.append_strings(text.split("|"))
        yield message.encode()


def _stamp(seconds) -> str:
    return f"{_START + timedelta(seconds=float(seconds)):%Y%m%d-%H:%M:%S.%f}"[:-3]


def _sent(message) -> str:
    return re.search(rb"\x0152=([^\x01]+)", message)[1].decode()
