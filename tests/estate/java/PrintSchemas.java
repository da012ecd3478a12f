import java.io.File;
import org.apache.avro.Schema;

/** Prints each schema file as a Java client would send it to a registry, one a line. */
public class PrintSchemas {
    public static void main(String[] files) throws Exception {
        for (String file : files) {
            System.out.println(new Schema.Parser().parse(new File(file)));
        }
    }
}
