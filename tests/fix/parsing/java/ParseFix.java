import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import quickfix.DataDictionary;
import quickfix.FieldMap;
import quickfix.Message;
import quickfix.ValidationSettings;

/** Reads lines of `transport.xml application.xml hex`, and prints each message's fields as JSON. */
public class ParseFix {
    static final Map<String, DataDictionary> dictionaries = new HashMap<>();

    public static void main(String[] args) throws Exception {
        var input = new BufferedReader(new InputStreamReader(System.in));
        for (String line = input.readLine(); line != null; line = input.readLine()) {
            String[] words = line.split(" ");
            var text = new String(HexFormat.of().parseHex(words[2]), StandardCharsets.ISO_8859_1);
            var message = new Message();
            message.fromString(
                    text, dictionary(words[0]), dictionary(words[1]), new ValidationSettings(), true);
            if (message.getException() != null) {
                throw new IllegalStateException(words[1] + ": " + text, message.getException());
            }
            System.out.println(json(List.of(message.getHeader(), message, message.getTrailer())));
        }
    }

    static DataDictionary dictionary(String name) throws Exception {
        if (!dictionaries.containsKey(name)) {
            dictionaries.put(name, new DataDictionary(name));
        }
        return dictionaries.get(name);
    }

    /** By tag: the value in hex, or the entries of a group. */
    static String json(List<FieldMap> parts) {
        var members = new StringJoiner(",", "{", "}");
        for (FieldMap part : parts) {
            part.iterator().forEachRemaining(field -> {
                var entries = new StringJoiner(",", "[", "]");
                part.getGroups(field.getTag()).forEach(entry -> entries.add(json(List.of(entry))));
                byte[] value = field.getObject().toString().getBytes(StandardCharsets.ISO_8859_1);
                String hex = '"' + HexFormat.of().formatHex(value) + '"';
                members.add("\"" + field.getTag() + "\":" + (entries.length() > 2 ? entries : hex));
            });
        }
        return members.toString();
    }
}
