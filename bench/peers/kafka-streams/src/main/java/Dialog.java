import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;

/** A request on one link, with its live quotes and its undecided hit. */
class Dialog {
    static final long NEVER = Long.MAX_VALUE;
    static final Serde<Dialog> SERDE = Serdes.serdeFrom((topic, dialog) -> dialog.write(), (topic, data) -> read(data));
    private static final ThreadLocal<ByteBuffer> BUFFER = ThreadLocal.withInitial(() -> ByteBuffer.allocate(1 << 16));

    record Quote(String id, String dealer, long time, long deadline,
                 ByteBuffer bid, ByteBuffer offer, ByteBuffer bidSize, ByteBuffer offerSize) {}

    String id, requester, quoter, symbol, securityId, side, currency;
    ByteBuffer quantity;
    int settlDate;
    long time, hitTime, deadline = NEVER, wake = NEVER;
    boolean open;
    List<Quote> quotes = new ArrayList<>();
    List<String> dealers = new ArrayList<>();
    Quote hit;

    /** A hit stops the request's deadline. */
    long requestDeadline() {
        return open && hit == null ? deadline : NEVER;
    }

    long nextDeadline() {
        long next = requestDeadline();
        for (Quote quote : quotes) next = Math.min(next, quote.deadline());
        return next;
    }

    private byte[] write() {
        var out = BUFFER.get().clear();
        for (String text : new String[] {id, requester, quoter, symbol, securityId, side, currency}) put(out, text);
        put(out, quantity);
        out.putInt(settlDate).putLong(time).putLong(hitTime).putLong(deadline).putLong(wake).put((byte) (open ? 1 : 0));
        out.put((byte) dealers.size());
        dealers.forEach(dealer -> put(out, dealer));
        out.put((byte) quotes.size());
        quotes.forEach(quote -> put(out, quote));
        if (hit != null) put(out, hit);
        return Arrays.copyOf(out.array(), out.position());
    }

    private static Dialog read(byte[] data) {
        if (data == null) return null;
        var in = ByteBuffer.wrap(data);
        var dialog = new Dialog();
        dialog.id = text(in);
        dialog.requester = text(in);
        dialog.quoter = text(in);
        dialog.symbol = text(in);
        dialog.securityId = text(in);
        dialog.side = text(in);
        dialog.currency = text(in);
        dialog.quantity = bytes(in);
        dialog.settlDate = in.getInt();
        dialog.time = in.getLong();
        dialog.hitTime = in.getLong();
        dialog.deadline = in.getLong();
        dialog.wake = in.getLong();
        dialog.open = in.get() == 1;
        for (int left = in.get(); left > 0; left--) dialog.dealers.add(text(in));
        for (int left = in.get(); left > 0; left--) dialog.quotes.add(quote(in));
        if (in.hasRemaining()) dialog.hit = quote(in);
        return dialog;
    }

    private static void put(ByteBuffer out, Quote quote) {
        put(out, quote.id());
        put(out, quote.dealer());
        out.putLong(quote.time()).putLong(quote.deadline());
        put(out, quote.bid());
        put(out, quote.offer());
        put(out, quote.bidSize());
        put(out, quote.offerSize());
    }

    private static void put(ByteBuffer out, String text) {
        put(out, text == null ? null : ByteBuffer.wrap(text.getBytes(StandardCharsets.ISO_8859_1)));
    }

    private static void put(ByteBuffer out, ByteBuffer value) {
        out.putShort((short) (value == null ? -1 : value.remaining()));
        if (value != null) out.put(value.array(), value.arrayOffset(), value.remaining());
    }

    private static Quote quote(ByteBuffer in) {
        return new Quote(text(in), text(in), in.getLong(), in.getLong(), bytes(in), bytes(in), bytes(in), bytes(in));
    }

    private static String text(ByteBuffer in) {
        var value = bytes(in);
        return value == null ? null
                : new String(value.array(), value.arrayOffset(), value.remaining(), StandardCharsets.ISO_8859_1);
    }

    private static ByteBuffer bytes(ByteBuffer in) {
        int size = in.getShort();
        if (size < 0) return null;
        var value = in.slice(in.position(), size);
        in.position(in.position() + size);
        return value;
    }
}
