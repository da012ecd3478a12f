import pkgutil
from decimal import Decimal

import pytest

import streams
from tests.lifecycle.dialog import dialog, moment

LOG = dialog("""
    0  FUND>BANK_PX R 131=RQ1|146=1|55=IBM|54=1
    1  BANK_PX>FUND S 131=RQ1|117=Q1|55=IBM|133=10.5|62=@5
    2  FUND>BANK_TRD D 11=ORD1|117=Q1|54=1|38=100
""").messages


@pytest.fixture
def log(tmp_path):
    path = tmp_path / "session.log"
    path.write_bytes(b"\n".join(LOG))
    return path


@pytest.fixture
def config(tmp_path):
    path = tmp_path / "settings.toml"
    path.write_text('[parties]\nBANK = ["BANK_PX", "BANK_TRD"]\n')
    return path


def test_decode(log):
    request, quote, order = streams.decode(str(log))
    assert (request["MsgType"], order["ClOrdID"]) == ("R", "ORD1")
    assert (quote["OfferPx"], quote["ValidUntilTime"]) == (Decimal("10.5"), moment(5))


def test_events(log, config):
    events = list(streams.events(log, config=config))
    assert [event["type"] for event in events] == ["REQUESTED", "QUOTED", "HIT"]
    assert events[-1]["offer_px"] == Decimal("10.5")


def test_outcomes(log, config):
    assert [one["outcome"] for one in streams.outcomes(log, config=config)] == ["HIT"]
    assert [one["outcome"] for one in streams.outcomes(log, flush=True)] == ["EXPIRED"]


def test_trades(log, config):
    (trade,) = streams.trades(log, config=config)
    assert (trade["status"], trade["hit_level"]) == ("HIT", Decimal("10.5"))
    assert not list(streams.trades(log, config=config, type="TRADED"))


def test_a_message_cut_short_is_warned_of(log):
    log.write_bytes(b"\n".join([LOG[0], LOG[1][:-30]]))
    with pytest.warns(streams.DeadLetterWarning, match="session.log:2"):
        assert len(list(streams.decode(log))) == 1


def test_a_missing_file_is_a_user_error(tmp_path):
    with pytest.raises(streams.UserError, match="nowhere"):
        list(streams.events(tmp_path / "nowhere"))


def test_no_module_can_shadow_an_export():
    modules = {module.name for module in pkgutil.iter_modules(streams.__path__)}
    assert not modules & set(streams.__all__)
