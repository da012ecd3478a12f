"""Who a message says is behind its sender and its target: the client, and the dealer."""

from typing import Final

from mypy_extensions import i64, mypyc_attr

from streams.fix.tags import Tag
from streams.lifecycle.meaning.dialect import LONGEST_NAME, Dialect, View, shorten

_DEALER_ROLES: Final = [35, 66, 1]  # liquidity provider, market maker, executing firm
_CLIENT_ROLES: Final = [3, 13]  # client id, order origination firm


@mypyc_attr(acyclic=True)
class Parties:
    """The names in a message. What they mean depends on which way it goes, which the join finds."""

    def __init__(self) -> None:
        self.on_behalf_of: str | None = None
        self.deliver_to: str | None = None
        self.venues_client: str | None = None  # where the venue's profile says to look
        self.has_venues_rule = False  # whether it says so at all
        self.listed_client: str | None = None  # under a standard role
        self.dealers: list[list[str]] = []  # the names under each role, the surest role first

    def behind_requester(self, from_requester: bool) -> str | None:
        return self.on_behalf_of if from_requester else self.deliver_to

    def behind_quoter(self, from_requester: bool) -> str | None:
        return self.deliver_to if from_requester else self.on_behalf_of

    def client(self, from_requester: bool, known: str | None) -> str | None:
        """`known` is the dialog's client so far, which a mere role does not change."""
        routed = self.behind_requester(from_requester)
        if self.has_venues_rule:
            return self.venues_client or known or routed
        return routed or known or self.listed_client

    def dealer(self, from_requester: bool, requester: str | None, client: str | None) -> str | None:
        others = [requester, client, self.client(from_requester, None)]
        for names in self.dealers:
            eligible = [name for name in names if name not in others]
            if len(eligible) == 1:
                return eligible[0]
        routed = self.behind_quoter(from_requester)
        return None if routed in others else routed


NO_PARTIES: Final = Parties()


def read_parties(view: View, dialect: Dialect, outer: Parties) -> Parties:
    """Of a message, or of an entry whose message has the `outer` ones."""
    listed = view.parties()
    on_behalf_of = _read_party(view, Tag.ON_BEHALF_OF_COMP_ID, dialect)
    deliver_to = _read_party(view, Tag.DELIVER_TO_COMP_ID, dialect)
    dealer = _read_party(view, dialect.dealer_tag, dialect) if dialect.dealer_tag else None
    client = _read_party(view, dialect.client_tag, dialect) if dialect.client_tag else None
    if not (listed or on_behalf_of or deliver_to or dealer or client):
        return outer
    by_role = _by_role(listed or [], dialect)
    parties = Parties()
    parties.on_behalf_of = on_behalf_of or outer.on_behalf_of
    parties.deliver_to = deliver_to or outer.deliver_to
    parties.venues_client = client or _only(by_role, dialect.client_roles) or outer.venues_client
    parties.has_venues_rule = bool(dialect.client_tag or dialect.client_roles)
    parties.listed_client = _only(by_role, _CLIENT_ROLES) or outer.listed_client
    if dealer is not None:
        parties.dealers.append([dealer])
    for role in _DEALER_ROLES:
        if role in by_role and role not in dialect.client_roles:
            parties.dealers.append(list(dict.fromkeys(by_role[role])))
    parties.dealers += outer.dealers
    return parties


def _by_role(listed: list[View], dialect: Dialect) -> dict[int, list[str]]:
    by_role: dict[int, list[str]] = {}
    for party in listed:
        name = _read_party(party, Tag.PARTY_ID, dialect)
        if name is not None:
            by_role.setdefault(party.integer(Tag.PARTY_ROLE), []).append(name)
    return by_role


def _only(by_role: dict[int, list[str]], roles: list[int]) -> str | None:
    """The party under the first of these roles that has just one."""
    for role in roles:
        names = by_role.get(role)
        if names is not None and len(set(names)) == 1:
            return names[0]
    return None


def _read_party(view: View, tag: i64, dialect: Dialect) -> str | None:
    name = view.text(tag)
    return None if name is None else dialect.parties.get(name) or shorten(name, LONGEST_NAME)
