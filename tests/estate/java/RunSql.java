import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.temporal.Temporal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.types.Row;

/** Runs a file of Flink SQL in this process, and prints each row that it selects as JSON. */
public class RunSql {
    public static void main(String[] arguments) throws Exception {
        Configuration settings = new Configuration();
        settings.setString("rest.bind-address", "127.0.0.1");
        settings.setString("jobmanager.bind-host", "127.0.0.1");
        settings.setString("taskmanager.bind-host", "127.0.0.1");
        settings.setString("parallelism.default", "1");
        settings.setString("table.local-time-zone", "UTC");
        TableEnvironment flink = TableEnvironment.create(settings);
        for (String statement : Files.readString(Path.of(arguments[0])).strip().split(";")) {
            var rows = flink.executeSql(statement).collect();
            while (statement.strip().startsWith("SELECT") && rows.hasNext()) {
                System.out.println(new ObjectMapper().writeValueAsString(plain(rows.next())));
            }
        }
        System.exit(0);
    }

    private static Object plain(Object value) {
        if (value instanceof Row row) {
            Map<String, Object> fields = new HashMap<>();
            row.getFieldNames(true).forEach(name -> fields.put(name, plain(row.getField(name))));
            return fields;
        }
        if (value instanceof Object[] items) {
            return Arrays.stream(items).map(RunSql::plain).toList();
        }
        return value instanceof Temporal ? value.toString() : value;
    }
}
