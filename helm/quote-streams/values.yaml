image:
  # Build it from deploy/Dockerfile and push it to your own registry.
  repository: quote-streams
  # Empty: the chart's appVersion.
  tag: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

# One pod uses about one core. Pods beyond the number of partitions stand by.
replicaCount: 2

# Becomes settings.toml, so any setting of docs/settings.md goes here. Secrets do not.
settings:
  bootstrap_servers: kafka:9092
  app_id: quotes
  input_topic: fix.raw
  keyed_by_link: false
  # record_version: 2  # for a new installation; docs/upgrading.md has the steps for an old one
  # keep_results: 90d
  # parties:
  #   BANK: [BANK_PX, BANK_TRD]
  # registry:
  #   url: http://schema-registry:8081
  # venues:
  #   BANK:
  #     dictionary: dictionaries/bank.xml

# Files for the folder dictionaries/ beside settings.toml.
dictionaries:
  # Content by file name: --set-file 'dictionaries.files.bank\.xml=bank.xml'
  files: {}
  # ConfigMaps of your own, each key a file.
  existingConfigMaps: []

# Each entry is used once it names an existing Secret.
credentials:
  # Implies SASL_SSL and SCRAM-SHA-512, unless settings.kafka says otherwise.
  kafkaSasl:
    existingSecret: ""
    # The name itself, for a Secret that has only the password. See examples/strimzi.yaml.
    username: ""
    usernameKey: username
    passwordKey: password
  # Implies TLS. For a client certificate, also set certKey and privateKeyKey (tls.crt, tls.key).
  kafkaTls:
    existingSecret: ""
    # The Secret that has caKey, if that is another.
    caSecret: ""
    caKey: ca.crt
    certKey: ""
    privateKeyKey: ""
  registryAuth:
    existingSecret: ""
    username: ""
    usernameKey: username
    passwordKey: password
  registryTls:
    existingSecret: ""
    caSecret: ""
    caKey: ca.crt
    certKey: ""
    privateKeyKey: ""

# For metrics and probes. On an IPv6 cluster the host is "::".
metricsHost: 0.0.0.0
metricsPort: 9464

# No CPU limit: a throttled pod delays commits and expiries.
resources:
  requests:
    cpu: "1"
    memory: 1Gi
  limits:
    memory: 2Gi

podSecurityContext:
  runAsNonRoot: true
  runAsUser: 10001
  runAsGroup: 10001
  fsGroup: 10001
  seccompProfile:
    type: RuntimeDefault

securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities:
    drop: [ALL]

terminationGracePeriodSeconds: 45
serviceAccountName: ""
priorityClassName: ""
podAnnotations: {}
podLabels: {}
extraEnv: []
extraVolumes: []
extraVolumeMounts: []
nodeSelector: {}
tolerations: []
# Empty: prefer a different node for each pod.
affinity: {}
topologySpreadConstraints: []

podDisruptionBudget:
  enabled: true
  maxUnavailable: 1

networkPolicy:
  enabled: false
  # The peers that may reach the metrics port, as in a rule's `from`. Empty: none.
  metricsFrom: []
  # Egress rules for the brokers and the registry; DNS is added. Empty: egress is not limited.
  egress: []

# These two need the Prometheus Operator. `labels` are those that your Prometheus selects.
serviceMonitor:
  enabled: false
  interval: 15s
  labels: {}

# The rules and the dashboards cover every application id: enable them in one release only.
prometheusRule:
  enabled: false
  labels: {}

# ConfigMaps for Grafana's dashboard sidecar.
dashboards:
  enabled: false
  labels:
    grafana_dashboard: "1"
  annotations: {}

# Scale on the workers' lag. Needs KEDA, and replaces replicaCount.
keda:
  enabled: false
  minReplicas: 2
  maxReplicas: 6
  # Records of lag for each pod. Unset: 50000 raw records with keyed_by_link, otherwise 1000
  # by-link records, each of which holds many messages, plus the lag that idle partitions show.
  lagThreshold: null
  # How many partitions by-link has. Unset: settings.partitions, or else maxReplicas.
  partitions: null
  # The brokers as KEDA reaches them. Empty: the service's, with this namespace added to bare names.
  bootstrapServers: ""

# `quote-streams replay` over a range of the raw topic: a Job, or with a schedule a CronJob.
replay:
  enabled: false
  schedule: ""
  timeZone: Etc/UTC
  from: -24h
  to: -5m
  # Empty: compare with what the service published, and fail on a difference.
  # Otherwise: write to the topics of this application id.
  outputAppId: ""
  extraArgs: []
  backoffLimit: 1
