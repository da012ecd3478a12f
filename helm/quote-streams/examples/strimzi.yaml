# For a Strimzi cluster named my-cluster, with a TLS listener on port 9093, and a KafkaUser named
# quotes. Both Secrets must be in the release's namespace.
settings:
  bootstrap_servers: my-cluster-kafka-bootstrap:9093
  record_version: 2

credentials:
  # The Secret of a user with `authentication: {type: scram-sha-512}` holds only the password.
  kafkaSasl:
    existingSecret: quotes
    username: quotes
  kafkaTls:
    caSecret: my-cluster-cluster-ca-cert
    # For a user with `authentication: {type: tls}`, drop kafkaSasl and add these. The ca.crt in
    # the user's own Secret signs clients, not brokers.
    # existingSecret: quotes
    # certKey: user.crt
    # privateKeyKey: user.key

networkPolicy:
  enabled: true
  metricsFrom:
    - namespaceSelector:
        matchLabels: {kubernetes.io/metadata.name: monitoring}
  egress:
    - to:
        - podSelector:
            matchLabels: {strimzi.io/cluster: my-cluster}
      ports: [{port: 9093, protocol: TCP}]
