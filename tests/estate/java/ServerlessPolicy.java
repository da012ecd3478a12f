import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.server.policy.CreateTopicPolicy;

/** Allows only the few settings that a serverless cluster lets a topic have. */
public class ServerlessPolicy implements CreateTopicPolicy {
    private static final Set<String> ALLOWED =
        Set.of("cleanup.policy", "max.message.bytes", "retention.bytes", "retention.ms");

    public void validate(RequestMetadata request) {
        if (!request.topic().startsWith("__") && !ALLOWED.containsAll(request.configs().keySet())) {
            throw new PolicyViolationException("Only these settings may be given: " + ALLOWED);
        }
    }

    public void configure(Map<String, ?> settings) {}

    public void close() {}
}
