"""How dialogs go beyond the textbook: shared ids, makers, lists, ladders, books and haggling."""

from collections.abc import Callable, Sequence

from streams.fix.framing.wire import with_envelope
from streams.simulator import products
from streams.simulator.dialog import BUY, SELL
from streams.simulator.market import BONDS, DEALERS, PAIRS, PLATFORM, Dealer, Instrument, Market
from streams.simulator.script import Script
from streams.simulator.sessions import Draft, stamp

EXCHANGE = "BOURSE"
FEED = Dealer("TICKBANK", 5, 20, 0.9, 0)  # its prices are market data


def any_variation(market: Market, start: int) -> list[Draft]:
    return market.random.choice(_STORIES)(market, start, market.random.choice(DEALERS))


def _offer(instrument: Instrument, size: int, price: str) -> str:
    return f"537=1|{instrument.fields}54={BUY}|38={size}|133={price}|135={size}|"


def _clients_behind_a_platform(market: Market, start: int, dealer: Dealer) -> list[Draft]:
    """As the dealer sees it. The clients happen on the same ids, and so does the dealer."""
    script, pair = Script(market, start, PLATFORM, dealer.name), market.random.choice(PAIRS)
    request, quote, order = (market.new_id(kind) for kind in "RQC")
    clients = market.random.sample(market.clients, min(2, len(market.clients)))
    sizes = {client: market.size(pair) for client in clients}
    for client, size in sizes.items():
        entry = f"{pair.fields}54={BUY}|38={size}|1={client}-1|126={script.deadline()}|"
        script.to_quoter("R", f"115={client}|131={request}|146=1|{entry}")
    offers = {client: market.prices(pair, dealer, script.time)[1] for client in clients}
    for client, size in sizes.items():
        ids = f"128={client}|131={request}|117={quote}|"
        script.to_requester("S", ids + _offer(pair, size, offers[client]))
    for client in [client for client in clients if market.chance(0.7)]:
        terms = pair, sizes[client], offers[client]
        script.to_quoter("D", f"115={client}|11={order}|117={quote}|{script.order(*terms)}")
        script.to_requester("8", f"128={client}|11={order}|{script.fill(*terms)}")
    return script.drafts


def _maker(market: Market, start: int, dealer: Dealer) -> list[Draft]:
    """One side of a two-way quote is filled. The exchange may refuse the cancel of the other."""
    script, bond = Script(market, start, EXCHANGE, dealer.name), market.random.choice(BONDS)
    quote, version, size = f"117={market.new_id('Q')}|", market.new_id("M"), market.size(bond)
    bid, offer = market.prices(bond, dealer, start)
    prices = f"132={bid}|133={offer}|134={size}|135={size}|62={script.deadline()}|"
    script.to_requester("S", f"{quote}1166={version}|{bond.fields}{prices}")
    side, price = market.random.choice(((BUY, bid), (SELL, offer)))
    fill = f"11={version}|{quote.replace('117', '526', 1)}{script.fill(bond, size, price, side)}"
    if market.chance(0.3):
        script.send(EXCHANGE, f"{dealer.name}-DC", "n", _copy(script, dealer, fill))
    else:
        script.to_quoter("8", fill)
    cancel = f"{quote}1166={market.new_id('M')}|298=5|"
    script.to_requester("Z", cancel)
    if market.chance(0.4):
        script.to_quoter("AI", f"{cancel}{bond.fields}297=5|300=11|")
    return script.drafts


def _copy(script: Script, dealer: Dealer, fill: str) -> str:
    """The body in which a drop copy wraps a fill."""
    header = f"35=8|49={EXCHANGE}|56={dealer.name}|34=1|52={stamp(script.time)}|"
    message = with_envelope(b"FIX.4.4", (header + fill).replace("|", "\x01").encode())
    wrapped = f"<RTRF>{message.decode()}</RTRF>"
    return f"212={len(wrapped)}|213={wrapped}|"


def _portfolio(market: Market, start: int, dealer: Dealer) -> list[Draft]:
    """A list is taken by one hit or by a list order, and filled line by line."""
    script = Script(market, start, market.random.choice(market.clients), dealer.name)
    request, order = f"131={market.new_id('R')}|", market.new_id("C")
    bonds = market.random.sample(BONDS, market.random.randint(2, len(BONDS)))
    lines = [(bond, market.size(bond), market.prices(bond, dealer, start)[1]) for bond in bonds]
    asked = (f"{bond.fields}54={BUY}|38={size}|126={script.deadline()}|" for bond, size, _ in lines)
    script.to_quoter("R", f"{request}146={len(lines)}|{''.join(asked)}")
    quotes = [f"117={market.new_id('Q')}|" for _ in lines]
    for quote, (bond, size, offer) in zip(quotes, lines, strict=True):
        script.to_requester("S", request + quote + _offer(bond, size, offer))
    if market.chance(0.5):
        orders = [f"11={order}|"] * len(lines)
        script.to_quoter(
            "AJ", f"693={market.new_id('P')}|{request}694=1|11={order}|55=[N/A]|54={BUY}|"
        )
    else:
        orders = [f"11={order}.{number}|" for number in range(len(lines))]
        script.to_quoter("E", _list_order(script, orders, quotes, lines))
    for ids, (bond, size, offer) in zip(orders, lines, strict=True):
        if market.chance(0.7):
            script.to_requester("8", ids + script.fill(bond, size, offer))
        else:
            when = f"75={stamp(script.time)[:8]}|60={stamp(script.time)}|"
            trade = f"571={market.new_id('T')}|570=N|{bond.fields}32={size}|31={offer}|{when}"
            script.to_requester("AE", f"{trade}552=1|54={BUY}|37={market.new_id('O')}|{ids}")
    return script.drafts


def _list_order(
    script: Script,
    orders: list[str],
    quotes: list[str],
    lines: Sequence[tuple[Instrument, int, str]],
) -> str:
    entries = [
        f"{orders[at]}67={at + 1}|{script.order(*line)}{quotes[at]}"
        for at, line in enumerate(lines)
    ]
    size = len(entries)
    return f"66={script.market.new_id('L')}|394=3|68={size}|73={size}|{''.join(entries)}"


def _ladders(market: Market, start: int, dealer: Dealer) -> list[Draft]:
    """A plain request starts a stream, in which each mass quote has new ids."""
    script = Script(market, start, market.random.choice(market.clients), dealer.name)
    pair, request = market.random.choice(PAIRS), f"131={market.new_id('R')}|"
    script.to_quoter("R", f"{request}146=1|{pair.fields}")
    for _ in range(market.random.randint(3, 8)):
        ladder, (bid, offer) = market.new_id("Q"), market.prices(pair, dealer, script.time)
        tiers = "".join(
            f"299={ladder}.{size}|{pair.fields}132={bid}|133={offer}|134={size}|135={size}|"
            for size in (1_000_000, 5_000_000)
        )
        script.to_requester("i", f"{request}117={ladder}|537=1|296=1|302=1|304=2|295=2|{tiers}")
        if market.chance(0.25):
            _deal(script, f"117={ladder}.1000000|", pair, offer)
    script.to_quoter("Z", f"{request}117={market.new_id('X')}|298=4|")
    return script.drafts


def _book(market: Market, start: int, _: Dealer) -> list[Draft]:
    script = Script(market, start, market.random.choice(market.clients), FEED.name)
    pair, stream = market.random.choice(PAIRS), f"262={market.new_id('R')}|"
    wanted = f"264=1|265=1|267=2|269=0|269=1|146=1|{pair.fields}"
    script.to_quoter("V", f"{stream}263=1|{wanted}")
    for _number in range(market.random.randint(2, 4)):
        (bid, offer), name = market.prices(pair, FEED, script.time), market.new_id("Q")
        entries = f"269=0|278={name}B|270={bid}|271=5000000|269=1|278={name}A|270={offer}|"
        script.to_requester("W", f"{stream}{pair.fields}268=2|{entries}271=5000000|")
        offer = market.prices(pair, FEED, script.time)[1]
        script.to_requester("X", f"{stream}268=2|279=1|278={name}A|270={offer}|279=2|278={name}B|")
        if market.chance(0.3):
            _deal(script, f"278={name}A|", pair, offer)
    script.to_quoter("V", f"{stream}263=2|{wanted}")
    return script.drafts


def _deal(script: Script, quote: str, pair: Instrument, offer: str) -> None:
    order = f"11={script.market.new_id('C')}|"
    script.to_quoter("D", f"{order}{quote}{script.order(pair, 1_000_000, offer)}")
    script.to_requester("8", order + script.fill(pair, 1_000_000, offer))


def _haggling(market: Market, start: int, dealer: Dealer) -> list[Draft]:
    """A bond's quote is countered, or its hit is passed on, withdrawn, or amended and disputed."""
    bond = market.random.choice(BONDS)
    script = Script(market, start, market.random.choice(market.clients), dealer.name)
    size, offer = market.size(bond), market.prices(bond, dealer, start)[1]
    request, quote = f"131={market.new_id('R')}|", f"117={market.new_id('Q')}|"
    order, second = market.new_id("C"), market.new_id("C")
    terms, response = script.order(bond, size, offer), f"693={market.new_id('P')}|{quote}"
    script.to_quoter(
        "R", f"{request}146=1|{bond.fields}54={BUY}|38={size}|126={script.deadline()}|"
    )
    script.to_requester("S", request + quote + _offer(bond, size, offer))
    ending = market.random.choice(("counter", "pass", "withdraw", "amend"))
    script.to_quoter("AJ", f"{response}694={2 if ending == 'counter' else 1}|11={order}|{terms}")
    if ending == "counter":
        script.to_requester("AJ", f"{response}694=1|11={order}|{terms.replace('54=1', '54=2')}")
        script.to_requester("8", f"11={order}|{script.fill(bond, size, offer)}")
    elif ending == "pass":
        script.to_requester("AI", f"{response}{bond.fields}297=11|")
    elif ending == "withdraw":
        ids = f"41={order}|11={second}|"
        script.to_quoter("F", f"{ids}{bond.fields}54={BUY}|60={stamp(script.time)}|38={size}|")
        script.to_requester("8", ids + script.report(bond, "150=4|39=4|151=0|14=0|6=0|"))
    else:
        script.to_quoter("G", f"41={order}|11={second}|{script.order(bond, size // 2, offer)}")
        fill = script.fill(bond, size // 2, offer)
        script.to_requester("8", f"11={second}|{fill}")
        if market.chance(0.3):
            script.to_quoter("Q", f"{fill[: fill.index('150=')]}127=E|38={size // 2}|")
    return script.drafts


_STORIES: Sequence[Callable[[Market, int, Dealer], list[Draft]]] = (
    _clients_behind_a_platform,
    _maker,
    _portfolio,
    _ladders,
    _book,
    _haggling,
    products.swap,
    products.outright,
    products.bond_in_yield,
    products.stream,
)
