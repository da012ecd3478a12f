"""The lifecycle rules that the benchmark's traffic exercises, and no others.

The state of a link holds each dialog under its QuoteReqID, and that id under every live QuoteID
and open ClOrdID. Quix Streams has no timers, so dialogs are also listed by the second in which
they are due, and the link's next message fires them.
"""

from decimal import Decimal

from quixstreams import State

SECOND = 1_000_000
GRACE_SECONDS = 1
HIT = 1
NOTICES = {4: "COVERED", 5: "DONE_AWAY", 6: "PASSED"}
PRICES = {
    "bid_px": "BidPx",
    "offer_px": "OfferPx",
    "bid_size": "BidSize",
    "offer_size": "OfferSize",
}
TERMS = {
    "symbol": "Symbol",
    "security_id": "SecurityID",
    "side": "Side",
    "currency": "Currency",
    "settl_date": "SettlDate",
}


class Join:
    def __init__(self, state: State) -> None:
        self.events: list[dict] = []
        self._state = state
        self._dialog: dict = {}
        self._message: dict = {}

    def fire_timers(self, second: int) -> None:
        limit = second - GRACE_SECONDS
        swept = self._state.get("swept")
        if swept is not None and swept >= limit:
            return
        for due in range(swept or limit, limit):
            for request_id in self._state.get(f"due {due}", ()):
                self._dialog = self._state.get(request_id)
                if self._dialog and self._dialog["wake"] == due:
                    self._expire(limit * SECOND)
                    self._dialog["wake"] = None
                    self._save()
            if self._state.exists(f"due {due}"):
                self._state.delete(f"due {due}")
        self._state.set("swept", limit)

    def accept(self, message: dict) -> None:
        self._message = message
        kind = message["MsgType"]
        request_id = message.get("QuoteReqID") or self._state.get(
            message["ClOrdID" if kind == "8" else "QuoteID"]
        )
        self._dialog = self._state.get(request_id) or _new_dialog(request_id)
        self._expire(message["SendingTime"])
        HANDLERS[kind](self, self._dialog, message)
        self._save()

    def on_request(self, dialog: dict, message: dict) -> None:
        if message.get("SubscriptionRequestType") == "2":
            self._end_request("REQUEST_CANCELED")
            return
        entry = message["RelatedSym"][0]
        dialog["terms"] |= {name: entry.get(field) for name, field in TERMS.items()}
        dialog["terms"] |= {"requester": message["SenderCompID"], "quoter": message["TargetCompID"]}
        dialog.update(open=True, time=message["SendingTime"], deadline=entry.get("ExpireTime"))
        dialog["quantity"] = str(entry["OrderQty"])
        self._report("REQUESTED")

    def on_reject(self, dialog: dict, message: dict) -> None:
        if "PartyIDs" in message["RelatedSym"][0]:
            self._report("REQUEST_REJECTED")
        else:
            self._end_request("REQUEST_REJECTED")

    def on_quote(self, dialog: dict, message: dict) -> None:
        parties = message.get("PartyIDs")
        dealer = parties[0]["PartyID"] if parties else message["SenderCompID"]
        quote = {
            "id": message["QuoteID"],
            "dealer": dealer,
            "time": message["SendingTime"],
            "deadline": message["ValidUntilTime"],
            "prices": {name: str(message[key]) for name, key in PRICES.items() if key in message},
        }
        old = dialog["quotes"].get(dealer)
        is_update = old is not None and old["id"] == quote["id"]
        if not is_update:
            if old:
                self._close("REPLACED", old)
            self._state.set(quote["id"], dialog["terms"]["quote_req_id"])
        dialog["quotes"][dealer] = quote
        event = self._report("UPDATED" if is_update else "QUOTED", quote)
        if dealer not in dialog["dealers"]:
            dialog["dealers"].append(dealer)
            event["response_time_us"] = quote["time"] - dialog["time"]

    def on_cancel(self, dialog: dict, message: dict) -> None:
        if message["SenderCompID"] == dialog["terms"].get("quoter"):
            self._close("CANCELED", self._named_quote())
        else:
            self._end_request("REQUEST_CANCELED" if dialog["open"] else "STATUS")

    def on_hit(self, dialog: dict, message: dict) -> None:
        dialog.update(hit=self._named_quote(), hit_time=message["SendingTime"])
        self._state.set(message["ClOrdID"], dialog["terms"]["quote_req_id"])
        self._close("HIT", dialog["hit"])

    def on_response(self, dialog: dict, message: dict) -> None:
        if message["QuoteRespType"] == HIT:
            self.on_hit(dialog, message)
            return
        self._close(NOTICES[message["QuoteRespType"]], self._named_quote())
        if not dialog["quotes"]:
            dialog["open"] = False

    def on_execution(self, dialog: dict, message: dict) -> None:
        is_fill = message["ExecType"] == "F"
        event = self._report("TRADED" if is_fill else "TRADE_REJECTED", dialog["hit"])
        event["hold_time_us"] = message["SendingTime"] - dialog["hit_time"]
        if is_fill:
            event.update(price=message["LastPx"], quantity=message["LastQty"])
        if not message["LeavesQty"]:
            self._state.delete(message["ClOrdID"])
            dialog["hit"] = None
            if is_fill and dialog["deadline"]:  # a subscription goes on
                dialog["open"] = False

    def _end_request(self, kind: str) -> None:
        self._report(kind)
        self._dialog["open"] = False
        for quote in list(self._dialog["quotes"].values()):
            self._close("CANCELED", quote)

    def _expire(self, limit: int) -> None:
        for quote in list(self._dialog["quotes"].values()):
            if quote["deadline"] < limit:
                self._event("EXPIRED", quote, quote["deadline"])
                self._forget(quote)
        if (deadline := self._request_deadline()) and deadline < limit:
            self._event("REQUEST_EXPIRED", None, deadline)
            self._dialog["open"] = False

    def _request_deadline(self) -> int | None:
        dialog = self._dialog
        return dialog["deadline"] if dialog["open"] and not dialog["hit"] else None

    def _save(self) -> None:
        dialog, state = self._dialog, self._state
        request_id = dialog["terms"]["quote_req_id"]
        if not (dialog["open"] or dialog["hit"] or dialog["quotes"]):
            state.delete(request_id)
            return
        deadlines = [quote["deadline"] for quote in dialog["quotes"].values()]
        due = min(filter(None, (*deadlines, self._request_deadline())), default=0) // SECOND
        if due and (dialog["wake"] is None or due < dialog["wake"]):
            dialog["wake"] = due
            state.set(f"due {due}", [*state.get(f"due {due}", ()), request_id])
        state.set(request_id, dialog)

    def _named_quote(self) -> dict:
        quotes = self._dialog["quotes"].values()
        return next(quote for quote in quotes if quote["id"] == self._message["QuoteID"])

    def _close(self, kind: str, quote: dict) -> None:
        self._report(kind, quote)
        self._forget(quote)

    def _forget(self, quote: dict) -> None:
        del self._dialog["quotes"][quote["dealer"]]
        self._state.delete(quote["id"])

    def _report(self, kind: str, quote: dict | None = None) -> dict:
        message = self._message
        event = self._event(kind, quote, message["SendingTime"])
        event.update(msg_type=message["MsgType"], cl_ord_id=message.get("ClOrdID"))
        event.update(price=message.get("Price"), text=message.get("Text"))
        return event

    def _event(self, kind: str, quote: dict | None, time: int) -> dict:
        dialog = self._dialog
        subject = quote["id"] if quote else dialog["terms"]["quote_req_id"]
        event = {"event_id": f"{kind}:{subject}:{time}", "type": kind, "time": time}
        event |= dialog["terms"]
        if "quantity" in dialog:
            event["quantity"] = Decimal(dialog["quantity"])
        if quote:
            event.update(quote_id=quote["id"], dealer=quote["dealer"])
            event.update(valid_until=quote["deadline"], quote_age_us=time - quote["time"])
            event |= {name: Decimal(price) for name, price in quote["prices"].items()}
        self.events.append(event)
        return event


def _new_dialog(request_id: str) -> dict:
    terms = {"quote_req_id": request_id}
    return {"terms": terms, "open": False, "quotes": {}, "dealers": [], "hit": None, "wake": None}


HANDLERS = {
    "R": Join.on_request,
    "AG": Join.on_reject,
    "S": Join.on_quote,
    "Z": Join.on_cancel,
    "D": Join.on_hit,
    "AJ": Join.on_response,
    "8": Join.on_execution,
}
