import java.nio.file.Path;
import java.util.Properties;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;

/**
 * Arguments: bootstrap servers, application id, a folder of schemas, and the topic to join from.
 * If that is not the raw topic, the raw topic is passed on to it.
 */
public class App {
    /** A record, and the last part of its topic's name. */
    record Output(String topic, byte[] value) {}

    public static void main(String[] args) {
        String app = args[1], source = args[3];
        Path folder = Path.of(args[2]);
        var text = Serdes.String();
        var bytes = Serdes.ByteArray();
        var topology = new Topology();
        if (!source.equals(app + ".raw")) {
            topology.addSource("raw", text.deserializer(), bytes.deserializer(), app + ".raw")
                    .addSink("repartition", source, text.serializer(), bytes.serializer(), "raw");
        }
        topology.addSource("by-link", text.deserializer(), bytes.deserializer(), source)
                .addProcessor("join", () -> new Join(new Codec(folder)), "by-link")
                .addStateStore(store("dialogs", Dialog.SERDE), "join")
                .addStateStore(store("ids", text), "join")
                .<String, Output>addSink("out", (key, output, context) -> app + "." + output.topic(),
                        text.serializer(), (topic, output) -> output.value(), "join");

        var config = new Properties();
        config.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, args[0]);
        config.put(StreamsConfig.APPLICATION_ID_CONFIG, app);
        config.put(StreamsConfig.STATE_DIR_CONFIG, folder.resolve("state").toString());
        config.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
        config.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, 100);
        config.put(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, 64 << 20);
        config.put(StreamsConfig.producerPrefix("compression.type"), "lz4");
        config.put(StreamsConfig.producerPrefix("linger.ms"), 20);
        config.put(StreamsConfig.producerPrefix("batch.size"), 1 << 18);
        var streams = new KafkaStreams(topology, config);
        streams.setStateListener((now, before) -> {
            if (now == KafkaStreams.State.ERROR) Runtime.getRuntime().halt(1);
        });
        streams.start();
    }

    /** The cache merges a key's changelog writes within a transaction. */
    static StoreBuilder<?> store(String name, Serde<?> values) {
        return Stores.keyValueStoreBuilder(Stores.inMemoryKeyValueStore(name), Serdes.String(), values)
                .withCachingEnabled();
    }
}
