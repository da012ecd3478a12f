import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.EncoderFactory;
import quickfix.ConfigError;
import quickfix.DataDictionary;
import quickfix.FieldConvertError;
import quickfix.FieldMap;
import quickfix.InvalidMessage;
import quickfix.Message;
import quickfix.ValidationSettings;
import quickfix.field.converter.UtcTimestampConverter;

/** FIX in by QuickFIX/J, Avro out. Each schema is turned into a plan once. */
class Codec {
    record Slot(int position, Function<String, Object> convert, Plan entries) {}

    record Plan(Schema schema, Map<Integer, Slot> slots) {}

    record Format(String topic, Plan plan, byte[] prefix, GenericDatumWriter<GenericRecord> writer) {}

    private static final int RELATED_SYM = 146, PARTIES = 453;

    final Map<String, Format> messages = new HashMap<>();
    final Format events;
    private final DataDictionary dictionary;
    private final ValidationSettings validation = new ValidationSettings();
    private final ByteArrayOutputStream buffer = new ByteArrayOutputStream();
    private final BinaryEncoder encoder = EncoderFactory.get().binaryEncoder(buffer, null);

    Codec(Path folder) {
        try {
            dictionary = new DataDictionary("FIX44.xml");
            validation.setCheckUnorderedGroupFields(false);
            events = format(new Schema.Parser().parse(folder.resolve("event.avsc").toFile()));
            var union = new Schema.Parser().parse(folder.resolve("messages.avsc").toFile());
            union.getTypes().forEach(schema -> messages.put(schema.getProp("msgType"), format(schema)));
        } catch (IOException | ConfigError error) {
            throw new IllegalStateException(error);
        }
    }

    Message parse(byte[] data) throws InvalidMessage {
        var message = new Message();
        message.fromString(new String(data, StandardCharsets.ISO_8859_1), dictionary, validation, true);
        if (message.getException() != null) throw message.getException();
        // QuickFIX/J's FIX44.xml has a QuoteRequestReject's Parties outside its instrument.
        if (message.isSetField(RELATED_SYM) && message.isSetField(PARTIES)) {
            message.getGroups(PARTIES).forEach(message.getGroups(RELATED_SYM).get(0)::addGroupRef);
            message.removeGroup(PARTIES);
        }
        return message;
    }

    static GenericRecord decode(Plan plan, FieldMap... parts) {
        var record = new GenericData.Record(plan.schema());
        for (FieldMap part : parts) {
            part.iterator().forEachRemaining(field -> {
                Slot slot = plan.slots().get(field.getTag());
                if (slot.entries() == null) {
                    record.put(slot.position(), slot.convert().apply(field.getObject().toString()));
                } else {
                    List<GenericRecord> entries = new ArrayList<>();
                    part.getGroups(field.getTag()).forEach(one -> entries.add(decode(slot.entries(), one)));
                    record.put(slot.position(), entries);
                }
            });
        }
        return record;
    }

    byte[] encode(Format format, GenericRecord record) {
        try {
            buffer.reset();
            buffer.write(format.prefix());
            format.writer().write(record, encoder);
            encoder.flush();
            return buffer.toByteArray();
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    private static Format format(Schema schema) {
        var prefix = ByteBuffer.allocate(10).order(ByteOrder.LITTLE_ENDIAN)
                .put((byte) 0xC3).put((byte) 1).putLong(SchemaNormalization.parsingFingerprint64(schema));
        return new Format("fix." + schema.getName(), plan(schema), prefix.array(), new GenericDatumWriter<>(schema));
    }

    private static Plan plan(Schema schema) {
        Map<Integer, Slot> slots = new HashMap<>();
        for (Schema.Field field : schema.getFields()) {
            if (field.getObjectProp("fixTag") instanceof Integer tag) {
                Schema type = field.schema().getTypes().get(1);
                slots.put(tag, type.getType() == Schema.Type.ARRAY
                        ? new Slot(field.pos(), null, plan(type.getElementType()))
                        : new Slot(field.pos(), converter(type), null));
            }
        }
        return new Plan(schema, slots);
    }

    private static Function<String, Object> converter(Schema type) {
        return switch (type.getLogicalType() == null ? type.getName() : type.getLogicalType().getName()) {
            case "string" -> text -> text;
            case "long" -> Long::valueOf;
            case "decimal" -> text -> ByteBuffer.wrap(new BigDecimal(text).setScale(18).unscaledValue().toByteArray());
            case "date" -> Codec::days;
            case "timestamp-micros" -> Codec::micros;
            default -> throw new IllegalArgumentException("No converter for " + type);
        };
    }

    private static Object days(String text) {
        int digits = Integer.parseInt(text);
        return (int) LocalDate.of(digits / 10000, digits / 100 % 100, digits % 100).toEpochDay();
    }

    private static Object micros(String text) {
        try {
            var time = UtcTimestampConverter.convertToLocalDateTime(text);
            return time.toEpochSecond(ZoneOffset.UTC) * 1_000_000 + time.getNano() / 1000;
        } catch (FieldConvertError error) {
            throw new IllegalArgumentException(text, error);
        }
    }
}
