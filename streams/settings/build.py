"""From the settings to what the pipeline runs by."""

from streams.avro.catalog import Catalog
from streams.lifecycle.meaning import routes
from streams.lifecycle.meaning.dialect import ANY, Dialect, Edits, Mapping
from streams.lifecycle.meaning.prices import FAR_BID_PX, FAR_LAST_PX, FAR_OFFER_PX
from streams.lifecycle.meaning.rules import Match, Rules, StateLimits
from streams.pipeline import Blueprint
from streams.settings.model import Settings
from streams.settings.types import microseconds
from streams.settings.venues import Map, Venue


def build_blueprint(settings: Settings) -> Blueprint:
    """Reads the dictionaries, so it raises UserError."""
    limits = settings.limits
    catalog = Catalog(
        dictionaries={name: v.dictionary for name, v in settings.venues.items() if v.dictionary},
        extra_types=settings.extra_msg_types,
        encoding=settings.encoding,
        strict=settings.strict,
        max_message_bytes=limits.message_bytes,
        max_fields=limits.fields,
        max_group_depth=limits.group_depth,
    )
    parties = {comp_id: name for name, listed in settings.parties.items() for comp_id in listed}
    directory = routes.Directory(
        parties=parties,
        hubs=settings.hubs,
        standard=_venue(Venue(), settings, parties),
        venues={name: _venue(venue, settings, parties) for name, venue in settings.venues.items()},
        parser=lambda party, other: catalog.codec(party, other).parse_leniently,
    )
    state_limits = StateLimits(
        live_per_link=limits.live_per_link,
        live_per_partition=limits.live_per_partition,
        remembered_per_link=limits.remembered_per_link,
        remembered_per_partition=limits.remembered_per_partition,
        waiting_per_link=limits.waiting_per_link,
        waiting_per_partition=limits.waiting_per_partition,
        links_per_partition=limits.links_per_partition,
    )
    maps = [one for venue in settings.venues.values() for one in venue.map]
    mapped_types = {msg_type for one in maps for msg_type in one.msg_type}
    return Blueprint(catalog, directory, state_limits, mapped_types, settings.record_version)


def _venue(venue: Venue, settings: Settings, parties: dict[str, str]) -> routes.Venue:
    def duration(name: str) -> int:
        own = getattr(venue, name, None)
        return microseconds(getattr(settings, name) if own is None else own)

    rules = Rules(
        grace=duration("grace"),
        max_grace=duration("max_grace"),
        quote_timeout=duration("quote_timeout"),
        unsolicited_timeout=duration("unsolicited_timeout"),
        request_timeout=duration("request_timeout"),
        quote_retention=duration("quote_retention"),
        request_retention=duration("request_retention"),
        trade_retention=max(duration("trade_retention"), duration("request_retention")),
        repeat_retention=duration("repeat_retention"),
        session_retention=duration("session_retention"),
        hub_window=duration("hub_window"),
        replace_by=[one for one in Match if one in venue.replace_by] if venue.replace else None,
        partial_updates=venue.partial_updates,
    )
    dialect = Dialect(
        [*map(_mapping, venue.map), *_far_rates(venue)],
        parties,
        dealer_tag=venue.dealer_tag or 0,
        client_tag=venue.client_tag or 0,
        client_roles=venue.client_roles,
        request_alias_tag=venue.request_alias_tag or 0,
        market_data_quotes=venue.market_data_quotes,
    )
    return routes.Venue(rules, dialect)


def _far_rates(venue: Venue) -> list[Mapping]:
    tags = {
        FAR_BID_PX: venue.far_bid_tag,
        FAR_OFFER_PX: venue.far_offer_tag,
        FAR_LAST_PX: venue.far_last_tag,
    }
    copies = {meant: tag for meant, tag in tags.items() if tag is not None}
    return [Mapping([ANY], {}, Edits(None, copies, {}))] if copies else []


def _mapping(one: Map) -> Mapping:
    constants = {tag: value.encode() for tag, value in one.constants.items()}
    return Mapping(one.msg_type, one.when, Edits(one.read_as, one.copies, constants))
