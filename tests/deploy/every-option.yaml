image: {repository: registry.test/quote-streams, tag: "1.0", pullSecrets: [pull]}
settings:
  app_id: fx
  grace: 0.5
  hubs: [FUND]
  parties: {BANK: [BANK_PX, "007"]}
  limits: {message_bytes: 2000000}
  kafka: {message.max.bytes: 4000000, socket.keepalive.enable: true}
  registry: {url: "https://registry.test:8081", auto_register: false}
dictionaries:
  files: {bank.xml: "<fix>\n  <fields/>\n</fix>\n"}
  existingConfigMaps: [venues]
credentials:
  kafkaSasl: {existingSecret: kafka-login}
  kafkaTls: {existingSecret: kafka-tls, certKey: tls.crt, privateKeyKey: tls.key}
  registryAuth: {existingSecret: registry-login}
  registryTls: {existingSecret: registry-tls, certKey: tls.crt, privateKeyKey: tls.key}
serviceAccountName: fx
priorityClassName: trading
podAnnotations: {team: fx}
podLabels: {team: fx}
extraEnv: [{name: QUOTE_STREAMS_STRICT, value: "true"}]
extraVolumes: [{name: plugins, emptyDir: {}}]
extraVolumeMounts: [{name: plugins, mountPath: /plugins}]
nodeSelector: {pool: trading}
tolerations: [{key: trading, operator: Exists}]
affinity:
  nodeAffinity:
    preferredDuringSchedulingIgnoredDuringExecution:
      - {weight: 1, preference: {matchExpressions: [{key: fast, operator: Exists}]}}
topologySpreadConstraints:
  - {maxSkew: 1, topologyKey: topology.kubernetes.io/zone, whenUnsatisfiable: ScheduleAnyway}
podDisruptionBudget: {maxUnavailable: 25%}
serviceMonitor: {enabled: true, labels: {release: monitoring}}
prometheusRule: {enabled: true, labels: {release: monitoring}}
dashboards: {enabled: true, annotations: {grafana_folder: Trading}}
keda: {enabled: true, lagThreshold: 1000000, bootstrapServers: "kafka:9092"}
networkPolicy:
  enabled: true
  metricsFrom: [{podSelector: {}}]
  egress: [{ports: [{port: 9092}]}]
replay: {enabled: true, schedule: "0 2 * * *"}
