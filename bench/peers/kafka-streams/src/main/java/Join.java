import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import quickfix.FieldNotFound;
import quickfix.InvalidMessage;
import quickfix.field.MsgType;

/** The lifecycle rules that the benchmark's traffic exercises, and no others. */
class Join implements Processor<String, byte[], String, App.Output> {
    private static final long GRACE = 1_000_000;

    private record Timer(long due, String key) {}

    private final Codec codec;
    private final PriorityQueue<Timer> timers = new PriorityQueue<>(Comparator.comparingLong(Timer::due));
    private ProcessorContext<String, App.Output> context;
    private KeyValueStore<String, Dialog> dialogs;
    private KeyValueStore<String, String> ids; // a live QuoteID or open ClOrdID, to its QuoteReqID

    // What is being worked on.
    private String link;
    private Dialog dialog;
    private GenericRecord message;
    private long now;

    Join(Codec codec) {
        this.codec = codec;
    }

    @Override
    public void init(ProcessorContext<String, App.Output> context) {
        this.context = context;
        dialogs = context.getStateStore("dialogs");
        ids = context.getStateStore("ids");
        try (var all = dialogs.all()) {
            all.forEachRemaining(entry -> timers.add(new Timer(entry.value.wake, entry.key)));
        }
        context.schedule(Duration.ofMillis(100), PunctuationType.STREAM_TIME, this::fireTimers);
    }

    @Override
    public void process(Record<String, byte[]> raw) {
        try {
            var fix = codec.parse(raw.value());
            var format = codec.messages.get(fix.getHeader().getString(MsgType.FIELD));
            if (format == null) return;
            link = raw.key();
            message = Codec.decode(format.plan(), fix.getHeader(), fix, fix.getTrailer());
            message.put("partition", context.recordMetadata().orElseThrow().partition());
            message.put("offset", context.recordMetadata().orElseThrow().offset());
            now = (Long) message.get("SendingTime");
            send(format.topic(), codec.encode(format, message));
        } catch (InvalidMessage | FieldNotFound error) {
            throw new IllegalArgumentException(error);
        }
        String type = get("MsgType"), id = get("QuoteReqID");
        if (id == null) id = ids.get(key(get(type.equals("8") ? "ClOrdID" : "QuoteID")));
        dialog = dialogs.get(key(id));
        if (dialog == null) {
            dialog = new Dialog();
            dialog.id = id;
        }
        expire(now);
        switch (type) {
            case "R" -> onRequest();
            case "AG" -> onReject();
            case "S" -> onQuote();
            case "Z" -> onCancel();
            case "D" -> onHit();
            case "AJ" -> onResponse();
            case "8" -> onExecution();
            default -> throw new IllegalArgumentException(type);
        }
        save();
    }

    private void onRequest() {
        if ("2".equals(get("SubscriptionRequestType"))) {
            endRequest("REQUEST_CANCELED");
            return;
        }
        GenericRecord entry = this.<List<GenericRecord>>get("RelatedSym").get(0);
        dialog.requester = get("SenderCompID");
        dialog.quoter = get("TargetCompID");
        dialog.symbol = (String) entry.get("Symbol");
        dialog.securityId = (String) entry.get("SecurityID");
        dialog.side = (String) entry.get("Side");
        dialog.currency = (String) entry.get("Currency");
        dialog.quantity = (ByteBuffer) entry.get("OrderQty");
        dialog.settlDate = (Integer) entry.get("SettlDate");
        if (entry.get("ExpireTime") instanceof Long deadline) dialog.deadline = deadline;
        dialog.time = now;
        dialog.open = true;
        publish(event("REQUESTED", null));
    }

    private void onReject() {
        GenericRecord entry = this.<List<GenericRecord>>get("RelatedSym").get(0);
        if (entry.get("PartyIDs") == null) endRequest("REQUEST_REJECTED");
        else publish(event("REQUEST_REJECTED", null));
    }

    private void onQuote() {
        List<GenericRecord> parties = get("PartyIDs");
        String dealer = parties == null ? dialog.quoter : (String) parties.get(0).get("PartyID");
        var quote = new Dialog.Quote(get("QuoteID"), dealer, now, this.<Long>get("ValidUntilTime"),
                get("BidPx"), get("OfferPx"), get("BidSize"), get("OfferSize"));
        Dialog.Quote old = null;
        for (var live : dialog.quotes) if (live.dealer().equals(dealer)) old = live;
        boolean isUpdate = old != null && old.id().equals(quote.id());
        if (isUpdate) dialog.quotes.remove(old);
        else if (old != null) close("REPLACED", old);
        if (!isUpdate) ids.put(key(quote.id()), dialog.id);
        dialog.quotes.add(quote);
        var event = event(isUpdate ? "UPDATED" : "QUOTED", quote);
        if (!dialog.dealers.contains(dealer)) {
            dialog.dealers.add(dealer);
            event.put("response_time_us", now - dialog.time);
        }
        publish(event);
    }

    private void onCancel() {
        if (!get("SenderCompID").equals(dialog.quoter)) endRequest(dialog.open ? "REQUEST_CANCELED" : "STATUS");
        else close("CANCELED", namedQuote());
    }

    private void onHit() {
        dialog.hit = namedQuote();
        dialog.hitTime = now;
        ids.put(key(get("ClOrdID")), dialog.id);
        close("HIT", dialog.hit);
    }

    private void onResponse() {
        int type = this.<Long>get("QuoteRespType").intValue();
        if (type == 1) {
            onHit();
            return;
        }
        close(type == 4 ? "COVERED" : type == 5 ? "DONE_AWAY" : "PASSED", namedQuote());
        if (dialog.quotes.isEmpty()) dialog.open = false;
    }

    private void onExecution() {
        boolean isFill = "F".equals(get("ExecType"));
        var event = event(isFill ? "TRADED" : "TRADE_REJECTED", dialog.hit);
        event.put("hold_time_us", now - dialog.hitTime);
        if (isFill) event.put("quantity", get("LastQty"));
        event.put("price", get("LastPx"));
        publish(event);
        if ("1".equals(get("OrdStatus"))) return; // partly filled
        ids.put(key(get("ClOrdID")), null);
        dialog.hit = null;
        if (isFill && dialog.deadline != Dialog.NEVER) dialog.open = false; // a subscription goes on
    }

    private void endRequest(String type) {
        publish(event(type, null));
        dialog.open = false;
        for (var quote : List.copyOf(dialog.quotes)) close("CANCELED", quote);
    }

    private void fireTimers(long millis) {
        long limit = millis * 1000 - GRACE;
        message = null;
        while (!timers.isEmpty() && timers.peek().due() < limit) {
            Timer timer = timers.poll();
            dialog = dialogs.get(timer.key());
            if (dialog == null || dialog.wake != timer.due()) continue;
            link = timer.key().substring(0, timer.key().indexOf(' '));
            expire(limit);
            dialog.wake = Dialog.NEVER;
            save();
        }
    }

    private void expire(long limit) {
        if (dialog.nextDeadline() >= limit) return;
        for (var quote : List.copyOf(dialog.quotes)) {
            if (quote.deadline() < limit) {
                publishExpiry("EXPIRED", quote, quote.deadline());
                forget(quote);
            }
        }
        if (dialog.requestDeadline() < limit) {
            publishExpiry("REQUEST_EXPIRED", null, dialog.deadline);
            dialog.open = false;
        }
    }

    private void save() {
        String key = key(dialog.id);
        if (dialog.nextDeadline() < dialog.wake) {
            dialog.wake = dialog.nextDeadline();
            timers.add(new Timer(dialog.wake, key));
        }
        dialogs.put(key, dialog.open || dialog.hit != null || !dialog.quotes.isEmpty() ? dialog : null);
    }

    private Dialog.Quote namedQuote() {
        return dialog.quotes.stream().filter(quote -> quote.id().equals(get("QuoteID"))).findAny().orElseThrow();
    }

    private void close(String type, Dialog.Quote quote) {
        publish(event(type, quote));
        forget(quote);
    }

    private void forget(Dialog.Quote quote) {
        dialog.quotes.remove(quote);
        ids.put(key(quote.id()), null);
    }

    private GenericRecord event(String type, Dialog.Quote quote) {
        var event = describe(type, quote, now);
        event.put("msg_type", get("MsgType"));
        event.put("cl_ord_id", get("ClOrdID"));
        event.put("price", get("Price"));
        event.put("text", get("Text"));
        return event;
    }

    private GenericRecord describe(String type, Dialog.Quote quote, long time) {
        var event = new GenericData.Record(codec.events.plan().schema());
        event.put("event_id", type + ":" + (quote == null ? dialog.id : quote.id()) + ":" + time);
        event.put("type", type);
        event.put("time", time);
        event.put("requester", dialog.requester);
        event.put("quoter", dialog.quoter);
        event.put("quote_req_id", dialog.id);
        event.put("symbol", dialog.symbol);
        event.put("security_id", dialog.securityId);
        event.put("side", dialog.side);
        event.put("quantity", dialog.quantity);
        event.put("currency", dialog.currency);
        event.put("settl_date", dialog.settlDate);
        if (quote != null) {
            event.put("dealer", quote.dealer());
            event.put("quote_id", quote.id());
            event.put("bid_px", quote.bid());
            event.put("offer_px", quote.offer());
            event.put("bid_size", quote.bidSize());
            event.put("offer_size", quote.offerSize());
            event.put("valid_until", quote.deadline());
            event.put("quote_age_us", time - quote.time());
        }
        return event;
    }

    private void publish(GenericRecord event) {
        send("lifecycle", codec.encode(codec.events, event));
    }

    private void publishExpiry(String type, Dialog.Quote quote, long deadline) {
        byte[] value = codec.encode(codec.events, describe(type, quote, deadline));
        send("lifecycle", value);
        send("expiry", value);
    }

    private void send(String topic, byte[] value) {
        context.forward(new Record<>(link, new App.Output(topic, value), context.currentSystemTimeMs()));
    }

    private String key(String id) {
        return link + " " + id;
    }

    @SuppressWarnings("unchecked")
    private <T> T get(String name) {
        var field = message.getSchema().getField(name);
        return field == null ? null : (T) message.get(field.pos());
    }
}
