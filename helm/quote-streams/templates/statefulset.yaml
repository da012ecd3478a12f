# A StatefulSet for its names, not for storage: a pod that comes back takes its old transactional
# id, which ends its open transaction at once.
apiVersion: apps/v1
kind: StatefulSet
metadata: {{- include "quote-streams.metadata" (list . "" nil) | nindent 2 }}
spec:
  serviceName: {{ include "quote-streams.name" . }}
  podManagementPolicy: Parallel
  minReadySeconds: 10
  {{- if not .Values.keda.enabled }}
  replicas: {{ .Values.replicaCount }}
  {{- end }}
  selector:
    matchLabels: {{- include "quote-streams.selector" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "quote-streams.selector" . | nindent 8 }}
        {{- with .Values.podLabels }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
      annotations: {{- include "quote-streams.podAnnotations" . | nindent 8 }}
    spec:
      {{- include "quote-streams.pod" . | nindent 6 }}
      terminationGracePeriodSeconds: {{ .Values.terminationGracePeriodSeconds }}
      {{- with .Values.topologySpreadConstraints }}
      topologySpreadConstraints: {{- toYaml . | nindent 8 }}
      {{- end }}
      affinity:
        {{- if .Values.affinity }}
        {{- toYaml .Values.affinity | nindent 8 }}
        {{- else }}
        podAntiAffinity:
          preferredDuringSchedulingIgnoredDuringExecution:
            - weight: 100
              podAffinityTerm:
                topologyKey: kubernetes.io/hostname
                labelSelector:
                  matchLabels: {{- include "quote-streams.selector" . | nindent 20 }}
        {{- end }}
      containers:
        - name: quote-streams
          args: [run, --metrics-port, {{ quote .Values.metricsPort }}]
          {{- include "quote-streams.container" . | nindent 10 }}
            - name: QUOTE_STREAMS_INSTANCE_ID
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
            - name: QUOTE_STREAMS_METRICS_HOST
              value: {{ quote .Values.metricsHost }}
          ports:
            - {name: metrics, containerPort: {{ .Values.metricsPort }}}
          startupProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 2
            timeoutSeconds: 5
            failureThreshold: 90
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: metrics}
            periodSeconds: 5
            timeoutSeconds: 5
