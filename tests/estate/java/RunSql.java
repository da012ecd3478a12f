import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.types.Row;

/** Runs a file of Flink SQL in this process, and prints the first column of what it selects. */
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
                Row row = rows.next();
                System.out.println(row.getField(0));
            }
        }
        System.exit(0);
    }
}
