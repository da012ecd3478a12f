apiVersion: v1
kind: Service
metadata: {{- include "quote-streams.metadata" (list . "" nil) | nindent 2 }}
spec:
  clusterIP: None
  # A pod is not ready while it restores state, which is when its metrics are most wanted.
  publishNotReadyAddresses: true
  selector: {{- include "quote-streams.selector" . | nindent 4 }}
  ports:
    - {name: metrics, port: {{ .Values.metricsPort }}, targetPort: metrics}
