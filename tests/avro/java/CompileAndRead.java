import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import javax.tools.ToolProvider;
import org.apache.avro.Schema;
import org.apache.avro.SchemaParser;
import org.apache.avro.compiler.specific.SpecificCompiler;

/**
 * Compiles a folder of schemas into a folder on the class path, as a consumer's build would. Then
 * reads lines of `schema hex`, and prints each record as its generated class writes it again.
 */
public class CompileAndRead {
    public static void main(String[] args) throws Exception {
        Path classes = Path.of(args[1]);
        generate(Path.of(args[0]), classes);
        compile(classes);
        var input = new BufferedReader(new InputStreamReader(System.in));
        for (String line = input.readLine(); line != null; line = input.readLine()) {
            String[] words = line.split(" ");
            Class<?> type = Class.forName("quotestreams." + words[0]);
            Object record = type.getMethod("fromByteBuffer", ByteBuffer.class)
                    .invoke(null, ByteBuffer.wrap(HexFormat.of().parseHex(words[1])));
            var again = (ByteBuffer) type.getMethod("toByteBuffer").invoke(record);
            System.out.println(HexFormat.of().formatHex(again.array(), 0, again.limit()));
        }
    }

    static void generate(Path schemas, Path output) throws Exception {
        var parser = new SchemaParser();
        for (Path file : Files.list(schemas).filter(Files::isRegularFile).sorted().toList()) {
            parser.parse(file);
        }
        List<Schema> named = parser.getParsedNamedSchemas();
        var compiler = new SpecificCompiler(named);
        compiler.setEnableDecimalLogicalType(true);
        compiler.compileToDestination(null, output.toFile());
    }

    static void compile(Path folder) throws Exception {
        var arguments = new ArrayList<>(List.of("-nowarn", "-proc:none"));
        Files.list(folder.resolve("quotestreams")).forEach(file -> arguments.add(file.toString()));
        var javac = ToolProvider.getSystemJavaCompiler();
        if (javac.run(null, null, null, arguments.toArray(String[]::new)) != 0) {
            System.exit(1);
        }
    }
}
